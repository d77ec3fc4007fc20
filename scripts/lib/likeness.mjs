// Orders pieces of data so that each follows those that are most like it, where a compressor will find them.

/** Pieces are compared by their runs of this many bytes. */
const RUN = 6;
/** How many bytes back a piece is compared. Near repeats are the cheapest to encode. */
const WINDOW = 12_000;
/** A run that is in more pieces than this tells nothing. */
const COMMON = 200;
/** Added to each piece's count of runs, so that a tiny piece does not win by chance. */
const DOUBT = 20;

/** @typedef {{ index: number, size: number, runs: Run[], count: number, shared: number }} Piece */
/** @typedef {{ holders: Piece[], inWindow: number }} Run */

/**
 * @param {Uint8Array[]} data
 * @returns {Piece[]}
 */
function indexed(data) {
  /** @type {Map<number, Run>} */
  const runs = new Map();
  const pieces = data.map((own, index) => {
    const bytes = Buffer.from(own);
    const starts = Array.from({ length: Math.max(0, bytes.length - RUN + 1) }, (_, start) => start);
    const keys = new Set(starts.map((start) => bytes.readUIntLE(start, RUN)));
    /** @type {Piece} */
    const piece = { index, size: bytes.length, runs: [], count: keys.size, shared: 0 };
    for (const key of keys) {
      const run = runs.get(key) ?? { holders: [], inWindow: 0 };
      runs.set(key, run);
      run.holders.push(piece);
      piece.runs.push(run);
    }
    return piece;
  });
  for (const piece of pieces) piece.runs = piece.runs.filter(({ holders }) => holders.length < COMMON);
  return pieces;
}

/**
 * Keeps each piece's count of the runs that it shares with the window.
 * @param {Piece} piece
 * @param {1 | -1} change whether it enters the window or leaves it
 */
function pass(piece, change) {
  for (const run of piece.runs) {
    const wasIn = run.inWindow > 0;
    run.inWindow += change;
    if (wasIn !== run.inWindow > 0) for (const holder of run.holders) holder.shared += change;
  }
}

/** @type {(piece: Piece) => number} */
const likeness = ({ shared, count }) => shared / (count + DOUBT);

/**
 * @param {Uint8Array[]} data
 * @returns {number[]} every index of `data`, once
 */
export function likenessOrder(data) {
  const left = indexed(data);
  /** @type {Piece[]} */
  const window = [];
  const order = [];
  let size = 0;
  while (left.length > 0) {
    const next = left.reduce((best, piece) => (likeness(piece) > likeness(best) ? piece : best));
    left.splice(left.indexOf(next), 1);
    order.push(next.index);
    window.push(next);
    pass(next, 1);
    size += next.size;
    while (size > WINDOW && window.length > 1) {
      for (const oldest of window.splice(0, 1)) {
        pass(oldest, -1);
        size -= oldest.size;
      }
    }
  }
  return order;
}
