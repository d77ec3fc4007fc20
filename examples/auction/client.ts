// Bids until it wins. Its arguments are the server's port and the log to add to.

import { appendFileSync } from "node:fs";
import { createConnection } from "node:net";
import { connect, logged, startClient } from "./endpoints";

const [port = "", log = ""] = process.argv.slice(2);
const socket = createConnection(Number(port), "127.0.0.1");
const transport = logged(connect("Client", { Server: socket }), (line: string): void =>
  appendFileSync(log, `${line}\n`),
);

const offer = await startClient(transport).receive();
let bidding = offer.next;
for (let amount = 10; ; amount += 10) {
  const waiting = await bidding.sendBid({ amount });
  const answer = await waiting.receive();
  if (answer.message === "sold") {
    console.log(`The client has bought ${offer.payload.item} for ${answer.payload.price}.`);
    await answer.next.close();
    break;
  }
  bidding = answer.next;
}
