// Times ping-pong over TCP on loopback, with the TypeScript endpoints and by hand, in turns. `scripts/bench` runs it.
// The other end is a second process, which runs this file with the folder of the endpoints.

import { execFileSync, fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createConnection, createServer } from "node:net";
import { tmpdir } from "node:os";
import { fileURLToPath, pathToFileURL } from "node:url";
import { transformSync } from "esbuild";

/** @typedef {import("node:net").Socket} Socket */
/** @typedef {{ message: string, payload: { count: number } }} Line */
/** @typedef {Record<"ask" | "answer", (socket: Socket) => Promise<void>>} Way */

const HOST = "127.0.0.1";
const ROUNDS = 1000;
const TURNS = 201;
const WARM_UP = 20;

/** @type {(socket: Socket, hear: (line: Line) => void) => Promise<void>} */
async function readLines(socket, hear) {
  let rest = "";
  socket.setNoDelay().setEncoding("utf8");
  socket.on("data", (chunk) => {
    const lines = (rest + chunk).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) hear(JSON.parse(line));
  });
  await once(socket, "close");
}

/** @type {(socket: Socket, line: object) => void} */
const writeLine = (socket, line) => socket.write(`${JSON.stringify(line)}\n`);

/** @type {Way} */
const byHand = {
  ask(socket) {
    writeLine(socket, { from: "A", to: "B", message: "ping", payload: { count: 1 } });
    return readLines(socket, ({ payload: { count } }) => {
      if (count < ROUNDS) writeLine(socket, { from: "A", to: "B", message: "ping", payload: { count: count + 1 } });
      else writeLine(socket, { from: "A", to: "B", message: "stop" });
    });
  },
  answer: (socket) =>
    readLines(socket, ({ message, payload }) => {
      if (message === "stop") socket.end();
      else writeLine(socket, { from: "B", to: "A", message: "pong", payload });
    }),
};

/** @type {(folder: string) => Promise<Way>} */
async function generated(folder) {
  const { connect, startA, startB } = await import(pathToFileURL(`${folder}/endpoints.mjs`).href);
  return {
    async ask(socket) {
      const ended = once(socket, "close");
      let state = startA(connect("A", { B: socket }));
      for (let count = 0; count < ROUNDS; ) {
        const got = await (await state.sendPing({ count: count + 1 })).receive();
        count = got.payload.count;
        state = got.next;
      }
      await (await state.sendStop()).close();
      await ended;
    },
    async answer(socket) {
      let got = await startB(connect("B", { A: socket })).receive();
      while (got.message === "ping") got = await (await got.next.sendPong(got.payload)).receive();
      await got.next.close();
    },
  };
}

/** @type {(folder: string) => Promise<void>} */
async function serve(folder) {
  const servers = [byHand, await generated(folder)].map(({ answer }) => createServer(answer).listen(0, HOST));
  await Promise.all(servers.map((server) => once(server, "listening")));
  process.send?.(servers.map((server) => server.address()));
  process.on("disconnect", () => process.exit());
}

/** @type {(values: number[], share: number) => number} */
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1] ?? NaN;

/** @type {(way: Way, port: number) => Promise<number>} */
async function microsecondsARound({ ask }, port) {
  const socket = createConnection(port, HOST);
  await once(socket, "connect");
  const start = performance.now();
  await ask(socket);
  return (1000 * (performance.now() - start)) / ROUNDS;
}

async function measure() {
  const folder = mkdtempSync(`${tmpdir()}/ping-pong-`);
  const exporting = ["export", "tests/fixtures/endpoints/ping-pong.gc", "--to", "typescript"];
  const source = execFileSync(process.env.GIA ?? "target/release/gia", exporting, { encoding: "utf8" });
  writeFileSync(`${folder}/endpoints.mjs`, transformSync(source, { loader: "ts" }).code);
  const ours = await generated(folder);
  const server = fork(fileURLToPath(import.meta.url), [folder]);
  const [[handServer, ourServer]] = await once(server, "message");
  rmSync(folder, { recursive: true });

  /** @type {{ hand: number, own: number }[]} */
  const turns = [];
  for (let turn = -WARM_UP; turn < TURNS; turn++) {
    const hand = await microsecondsARound(byHand, handServer.port);
    const own = await microsecondsARound(ours, ourServer.port);
    if (turn >= 0) turns.push({ hand, own });
  }
  server.disconnect();

  const [own, hand] = [turns.map(({ own }) => own), turns.map(({ hand }) => hand)].map((all) => quantile(all, 0.5));
  const ratios = turns.map(({ hand, own }) => own / hand);
  const [low, ratio, high] = [0.25, 0.5, 0.75].map((share) => quantile(ratios, share).toFixed(2));
  const figures = `${own?.toFixed(0)} µs a round against ${hand?.toFixed(0)} µs by hand, ×${ratio} [${low}–${high}]`;
  console.log(`| Ping-pong over TCP in TypeScript | ${figures} | ${quantile(ratios, 0.5) <= 1.2 ? "met" : "MISSED"} |`);
}

await (process.argv[2] ? serve(process.argv[2]) : measure());
