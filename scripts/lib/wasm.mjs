// Makes the release's wasm module small to download. Trunk's own use of wasm-opt gains nothing once gzipped, as it
// scatters functions that are alike, and gzip sees only 32 KB back.

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import binaryen from "binaryen";
import { likenessOrder } from "./likeness.mjs";

const CACHE = "node_modules/.cache/gia-wasm";
const RECIPE = ["package-lock.json", "scripts/lib/wasm.mjs", "scripts/lib/likeness.mjs"];
const CODE_SECTION = 10;
const FUNCTION_NAMES = 1;

/**
 * @param {Uint8Array} bytes
 * @param {(module: binaryen.Module) => void} change
 * @returns {Uint8Array} the module after the change, without the names of its functions
 */
function rewritten(bytes, change) {
  const module = binaryen.readBinary(bytes);
  // Only what Rust's wasm target uses already, so that no browser is lost.
  const { MutableGlobals, NontrappingFPToInt, BulkMemory, BulkMemoryOpt, SignExt, ReferenceTypes, Multivalue } =
    binaryen.Features;
  module.setFeatures(
    MutableGlobals | NontrappingFPToInt | BulkMemory | BulkMemoryOpt | SignExt | ReferenceTypes | Multivalue,
  );
  change(module);
  module.runPasses(["strip-debug", "strip-producers", "strip-target-features"]);
  if (!module.validate()) throw new Error("the wasm module is not valid after Binaryen's passes");
  const result = module.emitBinary();
  module.dispose();
  return result;
}

/**
 * The code of each function that a module defines.
 * @param {Uint8Array} bytes
 * @returns {Uint8Array[]}
 */
function bodies(bytes) {
  let at = 8;
  const number = () => {
    let value = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      const byte = bytes[at++] ?? 0;
      value += (byte & 0x7f) * 2 ** shift;
      more = byte >= 0x80;
    }
    return value;
  };
  const sized = () => {
    const size = number();
    at += size;
    return bytes.subarray(at - size, at);
  };
  while (at < bytes.length && bytes[at++] !== CODE_SECTION) sized();
  number();
  return Array.from({ length: number() }, sized);
}

/** In LEB128.
 * @type {(value: number) => number[]} */
const encoded = (value) => (value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...encoded(value >>> 7)]);

/** @type {(bytes: number[]) => number[]} */
const withSize = (bytes) => [...encoded(bytes.length), ...bytes];

/** @type {(text: string) => number[]} */
const name = (text) => withSize([...Buffer.from(text)]);

/**
 * A custom section that names each function by its place in an order, which is how Binaryen can be given one.
 * @param {number[]} order
 * @param {number} imports how many functions are numbered before those that the module defines
 * @returns {Uint8Array}
 */
function namesByPlace(order, imports) {
  const places = order.map((own, place) => ({ own, place })).sort((a, b) => a.own - b.own);
  const names = places.flatMap(({ own, place }) => [...encoded(imports + own), ...name(`f${1e6 + place}`)]);
  const subsection = [FUNCTION_NAMES, ...withSize([...encoded(order.length), ...names])];
  return Uint8Array.from([0, ...withSize([...name("name"), ...subsection])]);
}

/**
 * @param {Uint8Array} bytes a module as wasm-bindgen leaves it
 * @returns {Uint8Array} one that does the same
 */
function shrunk(bytes) {
  binaryen.setOptimizeLevel(2);
  binaryen.setShrinkLevel(2);
  // Functions that are alike would no longer be, once merged into their callers.
  binaryen.setOneCallerInlineMaxSize(0);
  // The lowest addresses are the far end of Rust's stack.
  binaryen.setLowMemoryUnused(true);
  binaryen.setZeroFilledMemory(true);
  let functions = 0;
  const optimised = rewritten(bytes, (module) => {
    module.optimize();
    functions = module.getNumFunctions();
  });
  const order = likenessOrder(bodies(optimised));
  const named = Buffer.concat([optimised, namesByPlace(order, functions - order.length)]);
  return rewritten(named, (module) => module.runPasses(["reorder-functions-by-name"]));
}

/**
 * Rewrites a module in place. That takes half a minute, so the last result is kept.
 * @param {string} file
 */
export function shrink(file) {
  const hash = createHash("sha256");
  for (const input of [file, ...RECIPE]) hash.update(readFileSync(input));
  const kept = join(CACHE, hash.digest("hex"));
  if (!existsSync(kept)) {
    rmSync(CACHE, { recursive: true, force: true });
    mkdirSync(CACHE, { recursive: true });
    // By way of a draft, so that an interrupted build leaves no half of a module.
    writeFileSync(`${kept}.draft`, shrunk(readFileSync(file)));
    renameSync(`${kept}.draft`, kept);
  }
  writeFileSync(file, readFileSync(kept));
}
