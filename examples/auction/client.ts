// Raises its bid until it wins, and logs with pino. Its arguments are the server's port, its step, and the log to write.

import { once } from "node:events";
import { createConnection } from "node:net";
import { destination, pino } from "pino";
import { connect, logged, startClient } from "./endpoints";

async function buy(port: number, step: number, file: string): Promise<void> {
  const logger = pino({ base: { pid: process.pid } }, destination(file));
  const socket = createConnection(port, "127.0.0.1");
  await once(socket, "connect");
  // Both ends know the client's port, so that names the session.
  const session = logger.child({ sessionId: String(socket.localPort) });
  session.info({ port }, "connected");
  const transport = logged(connect("Client", { Server: socket }), (line: string): void =>
    session.info(JSON.parse(line), "sent"),
  );

  const offer = await startClient(transport).receive();
  let bidding = offer.next;
  for (let amount = step; ; amount += step) {
    const waiting = await bidding.sendBid({ amount });
    const answer = await waiting.receive();
    if (answer.message === "sold") {
      console.log(`A client has bought ${offer.payload.item} for ${answer.payload.price}.`);
      return answer.next.close();
    }
    bidding = answer.next;
  }
}

const [port = "", step = "", file = ""] = process.argv.slice(2);
buy(Number(port), Number(step), file);
