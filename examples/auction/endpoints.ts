// Typed endpoints, written by GIA Workbench. To change them, change the
// protocol and export it again.
//
// Each participant has a function whose name begins with `start`. Give it a
// transport, from `memory` or `connect`, and follow the types.

/** A state can be used once. */
class State {
	#link: Link | undefined;

	constructor(link: Link) {
		this.#link = link;
	}

	protected use(): Link {
		const link = this.#link;
		if (!link) throw new ProtocolError("reused", "this state has been used");
		this.#link = undefined;
		return link;
	}
}

/** `Server -> Client: offer(item: string)` */
export interface OfferPayload {
	item: string;
}

/** `Client -> Server: bid(amount: int)` */
export interface BidPayload {
	amount: number;
}

/** `Server -> Client: sold(price: int, receipt: string)` */
export interface SoldPayload {
	price: number;
	receipt: string;
}

/** The first state of `Client`. */
export function startClient(transport: Transport): ClientAwaitsOffer {
	const link = new Link("Client", transport);
	return new ClientAwaitsOffer(link);
}

/** Line 2: `Server -> Client: offer(item: string)` */
export class ClientAwaitsOffer extends State {
	/** Waits for the next message. */
	async receive(): Promise<ClientGotOffer> {
		const link = this.use();
		const now = [labels.Offer];
		const got = await link.receive(now);
		return {
			from: labels.Offer.from,
			message: labels.Offer.message,
			payload: got.payload as OfferPayload,
			next: new ClientSendsBid(link),
		};
	}
}

/** What {@link ClientAwaitsOffer} has received. */
export type ClientGotOffer = {
	from: "Server";
	message: "offer";
	payload: OfferPayload;
	next: ClientSendsBid;
};

/** Line 4: `Client -> Server: bid(amount: int)` */
export class ClientSendsBid extends State {
	/** Line 4: `Client -> Server: bid(amount: int)` */
	async sendBid(payload: BidPayload): Promise<ClientAwaitsTooLowOrSold> {
		const link = this.use();
		await link.send(labels.Bid, payload);
		return new ClientAwaitsTooLowOrSold(link);
	}
}

/**
 * Line 6: `Server -> Client: tooLow`
 *
 * Line 9: `Server -> Client: sold(price: int, receipt: string)`
 */
export class ClientAwaitsTooLowOrSold extends State {
	/** Waits for the next message. */
	async receive(): Promise<ClientGotTooLowOrSold> {
		const link = this.use();
		const now = [labels.TooLow, labels.Sold];
		const got = await link.receive(now);
		if (got.label === labels.TooLow) {
			return {
				from: labels.TooLow.from,
				message: labels.TooLow.message,
				next: new ClientSendsBid(link),
			};
		}
		return {
			from: labels.Sold.from,
			message: labels.Sold.message,
			payload: got.payload as SoldPayload,
			next: new ClientDone(link),
		};
	}
}

/** What {@link ClientAwaitsTooLowOrSold} has received. */
export type ClientGotTooLowOrSold =
	| {
			from: "Server";
			message: "tooLow";
			next: ClientSendsBid;
	  }
	| {
			from: "Server";
			message: "sold";
			payload: SoldPayload;
			next: ClientDone;
	  };

/** Nothing is left but to close. */
export class ClientDone extends State {
	/** Ends the conversation. */
	async close(): Promise<void> {
		await this.use().finish([]);
	}
}

/** The first state of `Server`. */
export function startServer(transport: Transport): ServerSendsOffer {
	const link = new Link("Server", transport);
	return new ServerSendsOffer(link);
}

/** Line 2: `Server -> Client: offer(item: string)` */
export class ServerSendsOffer extends State {
	/** Line 2: `Server -> Client: offer(item: string)` */
	async sendOffer(payload: OfferPayload): Promise<ServerAwaitsBid> {
		const link = this.use();
		await link.send(labels.Offer, payload);
		return new ServerAwaitsBid(link);
	}
}

/** Line 4: `Client -> Server: bid(amount: int)` */
export class ServerAwaitsBid extends State {
	/** Waits for the next message. */
	async receive(): Promise<ServerGotBid> {
		const link = this.use();
		const now = [labels.Bid];
		const got = await link.receive(now);
		return {
			from: labels.Bid.from,
			message: labels.Bid.message,
			payload: got.payload as BidPayload,
			next: new ServerSendsTooLowOrSold(link),
		};
	}
}

/** What {@link ServerAwaitsBid} has received. */
export type ServerGotBid = {
	from: "Client";
	message: "bid";
	payload: BidPayload;
	next: ServerSendsTooLowOrSold;
};

/**
 * Line 6: `Server -> Client: tooLow`
 *
 * Line 9: `Server -> Client: sold(price: int, receipt: string)`
 */
export class ServerSendsTooLowOrSold extends State {
	/** Line 6: `Server -> Client: tooLow` */
	async sendTooLow(): Promise<ServerAwaitsBid> {
		const link = this.use();
		await link.send(labels.TooLow);
		return new ServerAwaitsBid(link);
	}

	/** Line 9: `Server -> Client: sold(price: int, receipt: string)` */
	async sendSold(payload: SoldPayload): Promise<ServerDone> {
		const link = this.use();
		await link.send(labels.Sold, payload);
		return new ServerDone(link);
	}
}

/** Nothing is left but to close. */
export class ServerDone extends State {
	/** Ends the conversation. */
	async close(): Promise<void> {
		await this.use().finish([]);
	}
}

/** Who takes part. */
export const participants = ["Client", "Server"] as const;

/** Each interaction, as it is on the wire. */
export const labels = {
	Offer: {
		from: "Server",
		to: "Client",
		message: "offer",
		fields: {
			item: "string",
		},
	},
	Bid: {
		from: "Client",
		to: "Server",
		message: "bid",
		fields: {
			amount: "int",
		},
	},
	TooLow: {
		from: "Server",
		to: "Client",
		message: "tooLow",
		fields: {},
	},
	Sold: {
		from: "Server",
		to: "Client",
		message: "sold",
		fields: {
			price: "int",
			receipt: "string",
		},
	},
} as const;

// The rest is the same for every protocol.

export type Participant = (typeof participants)[number];

/** An interaction, without its payload. */
interface Label {
	from: Participant;
	to: Participant;
	message: string;
	fields: Record<string, "int" | "float" | "bool" | "string" | "own">;
}

/**
 * Why a conversation cannot go on: a partner sent a message that the state does
 * not allow, something is not a message or its payload does not fit, a partner
 * has gone away, or a state was used twice.
 */
export class ProtocolError extends Error {
	override readonly name = "ProtocolError";
	readonly kind: "unexpected" | "garbled" | "closed" | "reused";
	readonly partner: Participant | undefined;

	constructor(kind: ProtocolError["kind"], why: string, partner?: Participant) {
		super(why);
		this.kind = kind;
		this.partner = partner;
	}
}

function closed(partner: Participant): ProtocolError {
	return new ProtocolError("closed", `${partner} has gone away`, partner);
}

function unexpected({ from, message }: Message): ProtocolError {
	const why = `${from} sent ${JSON.stringify(message)}, which is not allowed here`;
	return new ProtocolError("unexpected", why, from);
}

/** As JSON, this is a line on the wire. */
export interface Message {
	from: Participant;
	to: Participant;
	message: string;
	payload?: unknown;
}

/** A message, or word that its sender has closed in a final state. */
export type Packet =
	Message | { from: Participant; to: Participant; closed: true };

/** A packet, or word that nothing more can come from someone. */
export type Arrival = Packet | { from: Participant; gone: true };

/** One participant's connections. Between two participants, packets must arrive in the order of sending. */
export interface Transport {
	/** Sends a packet. It should not wait for the partner to receive it. */
	send(packet: Packet): void | Promise<void>;
	/** What comes next, from anyone. */
	receive(): Promise<Arrival>;
	/** Tells each partner that this one is gone. Call it if your own code fails, so that nobody waits. */
	close(): void;
}

const checks = {
	int: Number.isInteger,
	float: Number.isFinite,
	bool: (value: unknown): boolean => typeof value === "boolean",
	string: (value: unknown): boolean => typeof value === "string",
	own: (): boolean => true,
};

/** The fields of a payload that an interaction has, if each is of its type. */
function checked(label: Label, payload: unknown): object {
	const given = new Map(Object.entries(payload ?? {}));
	const fields = Object.entries(label.fields).map(([key, type]) => {
		if (checks[type](given.get(key))) return [key, given.get(key)];
		const why = `${key} of ${label.message} is no ${type}`;
		throw new ProtocolError("garbled", why, label.from);
	});
	return Object.fromEntries(fields);
}

/** What has come from one partner and is not yet received. */
interface Inbox {
	messages: { arrival: number; message: Message }[];
	isFinished: boolean;
	isGone: boolean;
}

/** What each state hands on to the next: a transport, with what it has brought too early. */
class Link {
	readonly #me: Participant;
	readonly #transport: Transport;
	readonly #inboxes = new Map<Participant, Inbox>();
	#arrivals = 0;

	constructor(me: Participant, transport: Transport) {
		this.#me = me;
		this.#transport = transport;
	}

	send(label: Label, payload?: object): Promise<void> {
		return this.#orClose(async () => {
			const { from, to, message } = label;
			const rest = payload ? { payload: checked(label, payload) } : {};
			await this.#transport.send({ from, to, message, ...rest });
		});
	}

	/** The next message that is one of `now`. One of `later` is held back, and so is all that others send. */
	receive(
		now: Label[],
		later: Label[] = [],
	): Promise<{ label: Label; payload: object }> {
		return this.#orClose(async () => {
			for (;;) {
				const taken = this.#take(now, later);
				if (taken) return taken;
				this.#hold(await this.#transport.receive());
			}
		});
	}

	async finish(watchers: Participant[]): Promise<void> {
		for (const to of watchers) {
			try {
				await this.#transport.send({ from: this.#me, to, closed: true });
			} catch {
				// A watcher that has left already need not be told.
			}
		}
		this.#transport.close();
	}

	/** After an error the conversation is over, and the partners must not wait for it. */
	async #orClose<T>(step: () => Promise<T>): Promise<T> {
		try {
			return await step();
		} catch (error) {
			this.#transport.close();
			throw error;
		}
	}

	#inbox(partner: Participant): Inbox {
		const inbox = this.#inboxes.get(partner) ?? {
			messages: [],
			isFinished: false,
			isGone: false,
		};
		this.#inboxes.set(partner, inbox);
		return inbox;
	}

	#hold(arrival: Arrival): void {
		const inbox = this.#inbox(arrival.from);
		if ("gone" in arrival) inbox.isGone = true;
		else if ("closed" in arrival) inbox.isFinished = true;
		else inbox.messages.push({ arrival: this.#arrivals++, message: arrival });
	}

	/** The oldest held message that is one of `now`. It throws if none can come. */
	#take(
		now: Label[],
		later: Label[],
	): { label: Label; payload: object } | undefined {
		let oldest: { arrival: number; message: Message; label: Label } | undefined;
		let lost: Participant | undefined;
		let early: Message | undefined;
		let finished: Participant | undefined;
		let canCome = false;
		for (const { from } of now) {
			const { messages, isFinished, isGone } = this.#inbox(from);
			const first = messages[0];
			if (!first) {
				if (isFinished) finished = from;
				else if (isGone) lost = from;
				else canCome = true;
				continue;
			}
			const fits = (label: Label): boolean =>
				label.from === from && label.message === first.message.message;
			const label = now.find(fits);
			if (label) {
				if (!oldest || first.arrival < oldest.arrival)
					oldest = { ...first, label };
			} else if (later.some(fits)) early = first.message;
			else throw unexpected(first.message);
		}
		if (oldest) {
			const { label, message } = oldest;
			this.#inbox(label.from).messages.shift();
			return { label, payload: checked(label, message.payload) };
		}
		if (lost) throw closed(lost);
		if (canCome) return undefined;
		throw early ? unexpected(early) : closed(finished ?? this.#me);
	}
}

/** What has arrived, for one reader to wait on. */
class Arrivals {
	readonly #all: (Arrival | ProtocolError)[] = [];
	#wake = (): void => {};

	push(arrival: Arrival | ProtocolError): void {
		this.#all.push(arrival);
		this.#wake();
	}

	async next(): Promise<Arrival> {
		for (;;) {
			const first = this.#all.shift();
			if (first instanceof ProtocolError) throw first;
			if (first) return first;
			await new Promise<void>((resolve) => {
				this.#wake = resolve;
			});
		}
	}
}

/** A transport for each participant within one program, all joined to one another. */
export function memory(): Record<Participant, Transport> {
	const open = new Map(participants.map((name) => [name, new Arrivals()]));
	const transports = [...open].map(
		([me, arrivals]): [Participant, Transport] => [
			me,
			{
				send(packet: Packet): void {
					const partner = open.get(packet.to);
					if (!partner) throw closed(packet.to);
					partner.push(packet);
				},
				receive: (): Promise<Arrival> => arrivals.next(),
				close(): void {
					if (!open.delete(me)) return;
					for (const partner of open.values())
						partner.push({ from: me, gone: true });
					arrivals.push(closed(me));
				},
			},
		],
	);
	return Object.fromEntries(transports) as Record<Participant, Transport>;
}

/** A stream of lines, such as a socket of Node's. */
export interface Stream extends AsyncIterable<string | Uint8Array> {
	write(text: string): unknown;
	end(): unknown;
}

interface Events {
	addEventListener(type: string, listener: (event: object) => void): void;
	close(): void;
}

/** A `MessagePort`. */
export interface Port extends Events {
	postMessage(line: string | null): void;
	start(): void;
}

/** A `WebSocket`, open or still opening. */
export interface Socket extends Events {
	readonly readyState: number;
	send(line: string): void;
}

export type Connection = Stream | Port | Socket;

/** Hears each line of a connection, and then `null`. */
type Listener = (line: unknown) => void;

interface Writer {
	write(line: string): void;
	close(): void;
}

function openStream(stream: Stream, hear: Listener): Writer {
	const read = async (): Promise<void> => {
		const decoder = new TextDecoder();
		let rest = "";
		for await (const chunk of stream) {
			const text =
				typeof chunk === "string"
					? chunk
					: decoder.decode(chunk, { stream: true });
			const lines = (rest + text).split("\n");
			rest = lines.pop() ?? "";
			for (const line of lines) hear(line);
		}
		hear(rest);
	};
	const end = (): void => hear(null);
	read().then(end, end);
	return {
		write: (line) => stream.write(`${line}\n`),
		close: () => stream.end(),
	};
}

function listen(events: Events, hear: Listener): void {
	events.addEventListener("message", (event) =>
		hear("data" in event ? event.data : undefined),
	);
	events.addEventListener("close", () => hear(null));
}

function openPort(port: Port, hear: Listener): Writer {
	listen(port, hear);
	port.start();
	return {
		write: (line) => port.postMessage(line),
		close(): void {
			// Not every browser tells the other end that a port is closed.
			port.postMessage(null);
			port.close();
		},
	};
}

function openSocket(socket: Socket, hear: Listener): Writer {
	listen(socket, hear);
	if (socket.readyState > 1) hear(null);
	const whenOpen = (act: () => void): void => {
		if (socket.readyState === 0) socket.addEventListener("open", act);
		else act();
	};
	return {
		write: (line) => whenOpen(() => socket.send(line)),
		close: () => whenOpen(() => socket.close()),
	};
}

/** The packet on a line that one of `partners` has sent to `me`. */
function readLine(
	line: unknown,
	partners: Participant[],
	me: Participant,
): Packet | ProtocolError {
	try {
		const { from, to, message, payload, closed } = JSON.parse(
			String(line),
		) as Record<string, unknown>;
		const sender = partners.find((partner) => partner === from && to === me);
		if (!sender)
			throw new Error("its `from` or `to` does not fit its connection");
		if (closed === true) return { from: sender, to: me, closed };
		if (typeof message !== "string") throw new Error("it has no `message`");
		return { from: sender, to: me, message, payload };
	} catch (error) {
		return new ProtocolError(
			"garbled",
			`a message is garbled: ${error}`,
			partners[0],
		);
	}
}

/**
 * The transport of `me`, with one line of JSON for each message. Partners behind
 * a relay may share a connection. One that has none counts as gone.
 */
export function connect(
	me: Participant,
	connections: Partial<Record<Participant, Connection>>,
): Transport {
	const arrivals = new Arrivals();
	const writers = new Map<Participant, Writer>();
	const given = new Map(Object.entries(connections));
	for (const connection of new Set(
		participants.map((name) => given.get(name)),
	)) {
		const partners = participants.filter(
			(name) => given.get(name) === connection,
		);
		const hear: Listener = (line) => {
			if (line === null)
				for (const from of partners) arrivals.push({ from, gone: true });
			else if (String(line).trim()) arrivals.push(readLine(line, partners, me));
		};
		if (!connection) {
			hear(null);
			continue;
		}
		const writer =
			"postMessage" in connection
				? openPort(connection, hear)
				: "write" in connection
					? openStream(connection, hear)
					: openSocket(connection, hear);
		for (const partner of partners) writers.set(partner, writer);
	}
	return {
		send(packet: Packet): void {
			const writer = writers.get(packet.to);
			if (!writer) throw closed(packet.to);
			writer.write(JSON.stringify(packet));
		},
		receive: (): Promise<Arrival> => arrivals.next(),
		close(): void {
			for (const writer of new Set(writers.values())) writer.close();
			writers.clear();
			arrivals.push(closed(me));
		},
	};
}

/** A transport that gives `log` each message as a line, just before it is sent. `gia conform` reads those lines. */
export function logged(
	transport: Transport,
	log: (line: string) => void,
): Transport {
	return {
		send(packet: Packet): void | Promise<void> {
			if ("message" in packet) log(JSON.stringify(packet));
			return transport.send(packet);
		},
		receive: (): Promise<Arrival> => transport.receive(),
		close: (): void => transport.close(),
	};
}
