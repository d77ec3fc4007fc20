// Typed endpoints, written by GIA Workbench. To change them, change the
// protocol and export it again.
//
// Each participant has a function whose name begins with `start`. Give it a
// transport, from `memory` or `connect`, and follow the types.

/** A state can be used once. A wait that is aborted is no use of it. */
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

	protected take(
		now: Label[],
		later: Label[],
		options?: ReceiveOptions,
	): Promise<{ link: Link; label: Label; payload: object }> {
		return this.#wait(now, later, options?.signal, (link, label) => {
			if (label !== "finished")
				return { link, label, payload: link.take(label) };
			const partner = now.at(-1)?.from;
			const hint = "receiveOrFinish" in this ? ": use `receiveOrFinish`" : "";
			const why = `${partner} has finished, so no message will come${hint}`;
			throw link.fail(new ProtocolError("closed", why, partner));
		});
	}

	/** Closes if no message will come. Otherwise one is there to take. */
	protected async finishes(
		now: Label[],
		later: Label[],
		options: ReceiveOptions | undefined,
		watchers: Participant[],
	): Promise<Finished | undefined> {
		const [link, next] = await this.#wait(
			now,
			later,
			options?.signal,
			(...both) => both,
		);
		if (next === "finished") {
			await link.finish(watchers);
			return { finished: true };
		}
		this.#link = link;
		return undefined;
	}

	#wait<T>(
		now: Label[],
		later: Label[],
		signal: AbortSignal | undefined,
		found: (link: Link, next: Label | "finished") => T,
	): Promise<T> {
		const link = this.use();
		return new Promise((resolve, reject) => {
			const look = (): void => {
				try {
					if (signal?.aborted) {
						this.#link = link;
						throw signal.reason;
					}
					const next = link.next(now, later);
					if (next) resolve(found(link, next));
					else link.onChange(look, signal);
				} catch (error) {
					reject(error);
				}
			};
			look();
		});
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
	async receive(options?: ReceiveOptions): Promise<ClientGotOffer> {
		const now = [labels.Offer];
		const got = await this.take(now, [], options);
		return {
			from: labels.Offer.from,
			message: labels.Offer.message,
			payload: got.payload as OfferPayload,
			next: new ClientSendsBid(got.link),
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
	async receive(options?: ReceiveOptions): Promise<ClientGotTooLowOrSold> {
		const now = [labels.TooLow, labels.Sold];
		const got = await this.take(now, [], options);
		if (got.label === labels.TooLow) {
			return {
				from: labels.TooLow.from,
				message: labels.TooLow.message,
				next: new ClientSendsBid(got.link),
			};
		}
		return {
			from: labels.Sold.from,
			message: labels.Sold.message,
			payload: got.payload as SoldPayload,
			next: new ClientDone(got.link),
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
	async receive(options?: ReceiveOptions): Promise<ServerGotBid> {
		const now = [labels.Bid];
		const got = await this.take(now, [], options);
		return {
			from: labels.Bid.from,
			message: labels.Bid.message,
			payload: got.payload as BidPayload,
			next: new ServerSendsTooLowOrSold(got.link),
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

/** A line is too long, or too much is held back. See {@link Limits}. */
export class LimitError extends ProtocolError {
	readonly limit: "line" | "held";

	constructor(limit: LimitError["limit"], why: string, partner?: Participant) {
		super("garbled", why, partner);
		this.limit = limit;
	}
}

/** What a partner can make a participant keep in memory. */
export interface Limits {
	/** The bytes of one line, without its end. The default is 16 MiB. */
	lineBytes?: number;
	/** How many messages are held back. The default is 65,536. */
	heldMessages?: number;
	/** The bytes of their lines. The default is 64 MiB. */
	heldBytes?: number;
}

function withDefaults({
	lineBytes = 16 * 2 ** 20,
	heldMessages = 65_536,
	heldBytes = 64 * 2 ** 20,
}: Limits = {}): Required<Limits> {
	if (lineBytes > 0 && heldMessages > 0 && heldBytes > 0)
		return { lineBytes, heldMessages, heldBytes };
	throw new RangeError("a limit must be a positive number");
}

/** How long to wait for a message. */
export interface ReceiveOptions {
	/** An abort rejects with its reason. No message is lost, and the state can be used again. */
	signal?: AbortSignal | undefined;
}

/** The conversation has ended well, with no more messages. The transport is closed. */
export interface Finished {
	finished: true;
	message?: undefined;
}

function closed(partner: Participant, cause?: unknown): ProtocolError {
	const detail = cause instanceof Error ? `: ${cause.message}` : "";
	const why = `${partner} has gone away${detail}`;
	const error = new ProtocolError("closed", why, partner);
	return cause ? Object.assign(error, { cause }) : error;
}

function tooLong(limit: number, partner?: Participant): LimitError {
	const why = `a line is longer than the limit of ${limit} bytes`;
	return new LimitError("line", why, partner);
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
	/** Sends a packet. It may wait while the partner is far behind, but not for it to receive this one. */
	send(packet: Packet): void | Promise<void>;
	/** What comes next, from anyone. It can be called while a send waits, but not while a receive does. */
	receive(): Promise<Arrival>;
	/** Tells each partner that this one is gone. Call it if your own code fails, so that nobody waits. */
	close(): void;
	/** How much of what `receive` gives may be held back. */
	readonly limits?: Limits | undefined;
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
	const given = (payload ?? {}) as Record<string, unknown>;
	const fields: Record<string, unknown> = {};
	for (const key in label.fields) {
		const type = label.fields[key] ?? "own";
		fields[key] = Object.hasOwn(given, key) ? given[key] : undefined;
		if (checks[type](fields[key])) continue;
		const why = `${key} of ${label.message} is no ${type}`;
		throw new ProtocolError("garbled", why, label.from);
	}
	return fields;
}

function ignore(): void {}

/** A promise that someone else fulfils. */
function gate(): { opened: Promise<void>; open(): void } {
	let open = ignore;
	const opened = new Promise<void>((resolve) => {
		open = resolve;
	});
	return { opened, open };
}

/** The same promise, whose failure ends no process if nobody awaits it. */
function quiet<T>(promise: Promise<T>): Promise<T> {
	promise.catch(ignore);
	return promise;
}

/** Something that has arrived, with its place in the order of arrival. */
interface Held<T> {
	item: T;
	order: number;
	bytes: number;
	next: Held<T> | undefined;
}

/** A linked list, as taking from the front of a long array is slow. */
class Queue<T> {
	first: Held<T> | undefined;
	#last: Held<T> | undefined;
	length = 0;
	bytes = 0;

	push(item: T, order: number, bytes: number): void {
		const held = { item, order, bytes, next: undefined };
		if (this.first && this.#last) this.#last.next = held;
		else this.first = held;
		this.#last = held;
		this.length++;
		this.bytes += bytes;
	}

	shift(): T | undefined {
		const held = this.first;
		if (!held) return undefined;
		this.first = held.next;
		if (!this.first) this.#last = undefined;
		this.length--;
		this.bytes -= held.bytes;
		return held.item;
	}
}

/** Stops and starts the reading of a connection. */
interface Valve {
	pause(): void;
	resume(): void;
}

/** What has come from one partner and is not yet received. */
class Inbox extends Queue<Arrival> {
	valve: Valve | undefined;
	isPaused = false;
	isFinished = false;
	/** Why its connection ended, if by an error. */
	cause: unknown;

	pause(): void {
		this.isPaused = true;
		this.valve?.pause();
	}

	resume(): void {
		if (!this.isPaused) return;
		this.isPaused = false;
		this.valve?.resume();
	}
}

/** A partner that nobody waits for is no longer read once this much of it is held. */
const PAUSE_AT = { messages: 4096, bytes: 2 ** 20 };

/** All that has arrived for one participant. It decides which connections are read. */
class Mailbox {
	readonly limits: Required<Limits>;
	readonly #inboxes = new Map<Participant, Inbox>();
	/** Those whose connection carries another's lines too, and so is read during every wait. */
	readonly shared: Inbox[] = [];
	/** Lines that are no messages. */
	readonly #errors = new Queue<unknown>();
	/** Once there is one, nothing more is accepted. */
	#fatal: { error: unknown } | undefined;
	#needed: Participant[] = [];
	#order = 0;
	#messages = 0;
	#bytes = 0;
	#act: (() => void) | undefined;
	/** Resolves once all that was sent has left the process, or never can. */
	flushed = async (): Promise<void> => {};

	constructor(limits?: Limits) {
		this.limits = withDefaults(limits);
	}

	inbox(partner: Participant): Inbox {
		const known = this.#inboxes.get(partner);
		if (known) return known;
		const inbox = new Inbox();
		this.#inboxes.set(partner, inbox);
		return inbox;
	}

	put(arrival: Arrival, bytes = 0): void {
		if (this.#fatal) return;
		const inbox = this.inbox(arrival.from);
		if ("closed" in arrival) {
			if (inbox.isFinished) return;
			inbox.isFinished = true;
		}
		const canPause = inbox.valve && !this.#needed.includes(arrival.from);
		// What was read just before a pause is little, and is no fault of the sender.
		const isBounded = canPause && !this.shared.includes(inbox);
		const isFree = isBounded || !("message" in arrival);
		if (!isFree && !this.#hasRoom(bytes, arrival.from)) return;
		inbox.push(arrival, this.#order++, bytes);
		this.#count(1, bytes);
		if (canPause && this.#isFull(inbox)) inbox.pause();
		this.wake();
	}

	putError(error: ProtocolError): void {
		if (this.#fatal || !this.#hasRoom(0, error.partner)) return;
		this.#errors.push(error, this.#order++, 0);
		this.#count(1, 0);
		this.wake();
	}

	/** What is held can still be taken, and then there is only this error. */
	fail(error: unknown): void {
		this.#fatal ??= { error };
		// To close a socket with unread input resets it, which can lose what it has sent.
		for (const inbox of this.#inboxes.values()) inbox.resume();
		this.wake();
	}

	take(inbox: Inbox): Arrival | undefined {
		this.#count(-1, -(inbox.first?.bytes ?? 0));
		const arrival = inbox.shift();
		if (inbox.length === 0) inbox.resume();
		return arrival;
	}

	/** Throws an error that came before the arrival of this order, or any if there is none. */
	check(order?: number): void {
		const first = this.#errors.first;
		if (first && first.order < (order ?? Infinity)) {
			this.#count(-1, 0);
			throw this.#errors.shift();
		}
		if (this.#fatal && order === undefined) throw this.#fatal.error;
	}

	/** Calls `act` once, when anything happens. */
	onChange(act: () => void): void {
		this.#act = act;
		for (const inbox of this.shared) inbox.resume();
	}

	changed(): Promise<void> {
		return new Promise((resolve) => this.onChange(resolve));
	}

	wake(): void {
		const act = this.#act;
		this.#act = undefined;
		act?.();
	}

	/** From now on these are read however much of them is held. */
	need(partners: Participant[]): void {
		this.#needed = partners;
		for (const partner of partners) this.inbox(partner).resume();
	}

	/** The oldest arrival from anyone. */
	async next(): Promise<Arrival> {
		for (;;) {
			let oldest: Inbox | undefined;
			for (const inbox of this.#inboxes.values())
				if (
					inbox.first &&
					inbox.first.order < (oldest?.first?.order ?? Infinity)
				)
					oldest = inbox;
			this.check(oldest?.first?.order);
			const arrival = oldest && this.take(oldest);
			if (arrival) return arrival;
			await this.changed();
		}
	}

	#count(messages: number, bytes: number): void {
		this.#messages += messages;
		this.#bytes += bytes;
	}

	#isFull({ length, bytes }: Inbox): boolean {
		return (
			length >= Math.min(PAUSE_AT.messages, this.limits.heldMessages) ||
			bytes >= Math.min(PAUSE_AT.bytes, this.limits.heldBytes)
		);
	}

	#hasRoom(bytes: number, partner?: Participant): boolean {
		const { heldMessages, heldBytes } = this.limits;
		const isMany = this.#messages >= heldMessages;
		if (!isMany && this.#bytes + bytes <= heldBytes) return true;
		const limit = isMany ? `${heldMessages} messages` : `${heldBytes} bytes`;
		const why = `more than the limit of ${limit} would be held back`;
		this.fail(new LimitError("held", why, partner));
		return false;
	}
}

/** The mailbox behind each `receive` of the transports in this file, which a link reads directly. */
const mailboxes = new WeakMap<Transport["receive"], Mailbox>();

function transportOf(
	mailbox: Mailbox,
	rest: Pick<Transport, "send" | "close">,
): Transport {
	const receive = (): Promise<Arrival> => mailbox.next();
	mailboxes.set(receive, mailbox);
	return { ...rest, receive, limits: mailbox.limits };
}

/** About how long the line of an arrival is, where there is no line to measure. */
function roughSize(arrival: Arrival): number {
	let size = 0;
	if ("payload" in arrival)
		for (const value of Object.values(arrival.payload ?? {}))
			if (typeof value === "string") size += value.length;
	return size;
}

/** What each state hands on to the next: a transport, with what it has brought too early. */
class Link {
	readonly #me: Participant;
	readonly #transport: Transport;
	readonly #mailbox: Mailbox;
	/** Whether the mailbox fills by itself, or a `receive` of a user's transport is about to fill it. */
	#isFed: boolean;
	/** Those of whom a user's transport can bring nothing more. */
	readonly #gone = new Set<Participant>();

	constructor(me: Participant, transport: Transport) {
		const mailbox = mailboxes.get(transport.receive);
		this.#me = me;
		this.#transport = transport;
		this.#mailbox = mailbox ?? new Mailbox(transport.limits);
		this.#isFed = mailbox !== undefined;
	}

	/** If it must wait, it reads `partners` meanwhile, as they may be waiting to send too. */
	send(
		label: Label,
		payload?: object,
		partners: Participant[] = [],
	): Promise<void> | undefined {
		try {
			const { from, to, message } = label;
			const sending = this.#transport.send(
				payload
					? { from, to, message, payload: checked(label, payload) }
					: { from, to, message },
			);
			if (!sending) return undefined;
			return this.#readDuring(sending, partners).catch((error) => {
				throw this.fail(error);
			});
		} catch (error) {
			throw this.fail(error);
		}
	}

	/** Which of `now` can be taken, if any can yet. One of `later` is held back, and so is all that others send. */
	next(now: Label[], later: Label[]): Label | "finished" | undefined {
		try {
			const next = this.#ready(now, later);
			if (!next) this.#feed();
			return next;
		} catch (error) {
			throw this.fail(error);
		}
	}

	/** Calls `act` once, when `next` may have another answer, or on an abort. */
	onChange(act: () => void, signal?: AbortSignal): void {
		if (!signal) {
			this.#mailbox.onChange(act);
			return;
		}
		const wake = (): void => this.#mailbox.wake();
		signal.addEventListener("abort", wake);
		this.#mailbox.onChange(() => {
			signal.removeEventListener("abort", wake);
			act();
		});
	}

	/** Takes the message that `next` has found. */
	take(label: Label): object {
		const message = this.#mailbox.take(this.#mailbox.inbox(label.from));
		try {
			return checked(label, (message as Message).payload);
		} catch (error) {
			throw this.fail(error);
		}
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
		await this.#mailbox.flushed();
	}

	/** After an error the conversation is over, and the partners must not wait for it. */
	fail(error: unknown): unknown {
		this.#transport.close();
		return error;
	}

	async #readDuring(
		sending: Promise<void>,
		partners: Participant[],
	): Promise<void> {
		let isOver = false;
		const end = (): void => {
			isOver = true;
			this.#mailbox.wake();
		};
		Promise.resolve(sending).then(end, end);
		// A send of a user's transport may be asynchronous and yet not wait.
		await undefined;
		this.#mailbox.need(partners);
		while (!isOver) {
			this.#mailbox.check();
			const mayCome = (partner: Participant): boolean =>
				!this.#gone.has(partner);
			if (partners.some(mayCome)) this.#feed();
			await this.#mailbox.changed();
		}
		this.#mailbox.need([]);
		await sending;
	}

	/** Asks a user's transport for one more arrival. It is kept even if the wait is over by then. */
	#feed(): void {
		if (this.#isFed) return;
		this.#isFed = true;
		Promise.resolve(this.#transport.receive())
			.then((arrival) => {
				this.#isFed = false;
				if ("gone" in arrival) this.#gone.add(arrival.from);
				this.#mailbox.put(arrival, roughSize(arrival));
			})
			.catch((error) => this.#mailbox.fail(error));
	}

	/** The oldest held message that is one of `now`. It throws if none can come, unless all have finished. */
	#ready(now: Label[], later: Label[]): Label | "finished" | undefined {
		let oldest:
			| { order: number; item: Message; label: Label | undefined }
			| undefined;
		let lost: Participant | undefined;
		let early: Message | undefined;
		let canCome = false;
		for (const { from } of now) {
			const first = this.#mailbox.inbox(from).first;
			if (!first) {
				canCome = true;
				continue;
			}
			const { item, order } = first;
			if ("gone" in item) lost = from;
			if ("gone" in item || "closed" in item) continue;
			const fits = (label: Label): boolean =>
				label.from === from && label.message === item.message;
			const label = now.find(fits);
			if (!label && later.some(fits)) early = item;
			else if (!oldest || order < oldest.order) oldest = { order, item, label };
		}
		if (oldest) {
			this.#mailbox.check(oldest.order);
			if (oldest.label) return oldest.label;
			throw unexpected(oldest.item);
		}
		const isFinished = !lost && !canCome && !early;
		this.#mailbox.check(isFinished ? Infinity : undefined);
		if (isFinished) return "finished";
		if (lost) throw closed(lost, this.#mailbox.inbox(lost).cause);
		if (early && !canCome) throw unexpected(early);
		return undefined;
	}
}

/** A transport for each participant within one program, all joined to one another. */
export function memory(limits?: Limits): Record<Participant, Transport> {
	const open = new Map(participants.map((name) => [name, new Mailbox(limits)]));
	const transport = (me: Participant, mailbox: Mailbox): Transport => {
		/** For each partner that has stopped reading, what a send waits on. */
		const gates = new Map<Participant, ReturnType<typeof gate>>();
		for (const [name, partner] of open)
			partner.inbox(me).valve = {
				pause: () => gates.set(name, gates.get(name) ?? gate()),
				resume(): void {
					gates.get(name)?.open();
					gates.delete(name);
				},
			};
		return transportOf(mailbox, {
			send(packet: Packet): void | Promise<void> {
				const partner = open.get(packet.to);
				if (!partner) throw closed(packet.to);
				partner.put(packet);
				if ("message" in packet) return gates.get(packet.to)?.opened;
			},
			close(): void {
				if (!open.delete(me)) return;
				for (const partner of open.values())
					partner.put({ from: me, gone: true });
				mailbox.fail(closed(me));
				for (const { open } of gates.values()) open();
			},
		});
	};
	const all = [...open].map(([me, mailbox]) => [me, transport(me, mailbox)]);
	return Object.fromEntries(all) as Record<Participant, Transport>;
}

/** A stream of lines, such as a socket of Node's. */
export interface Stream extends AsyncIterable<string | Uint8Array> {
	write(text: string): unknown;
	end(): unknown;
}

interface NodeStream extends Stream, Valve {
	readonly writableLength: number;
	readonly readableEnded: boolean;
	readonly destroyed: boolean;
	readonly errored?: unknown;
	readonly connecting?: boolean;
	on(type: string, listener: (value: never) => void): unknown;
	setNoDelay?(): unknown;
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

/** What a real `WebSocket` has besides. Only those of the package `ws` can pause. */
interface RealSocket extends Socket, Partial<Valve> {
	readonly bufferedAmount?: number;
	binaryType?: string;
}

export type Connection = Stream | Port | Socket;

const encoder = new TextEncoder();
const NOT_ASCII = /[\u0080-\uffff]/;

function byteLength(text: string): number {
	return NOT_ASCII.test(text) ? encoder.encode(text).length : text.length;
}

/** Finds where a JSON object ends, in text that comes in pieces. */
class ObjectEnd {
	#depth = 0;
	#isInString = false;
	#isEscaped = false;

	/** The length of the part of `text` that completes the object, or 0 if it goes on. */
	find(text: string): number {
		for (let index = 0; index < text.length; index++) {
			const letter = text[index];
			if (this.#isEscaped) this.#isEscaped = false;
			else if (letter === '"') this.#isInString = !this.#isInString;
			else if (this.#isInString) this.#isEscaped = letter === "\\";
			else if (letter === "{") this.#depth++;
			else if (letter === "}" && --this.#depth === 0) return index + 1;
		}
		return 0;
	}
}

/** Puts what comes over one connection into a mailbox. */
class Reader {
	readonly #me: Participant;
	readonly #partners: Participant[];
	readonly #mailbox: Mailbox;
	readonly #decoder = new TextDecoder();
	/** The start of a line. */
	#rest: { text: string; bytes: number; end: ObjectEnd } | undefined;
	#isAtLineEnd = false;
	#isDeaf = false;
	/** Why the connection ended, if by an error. */
	cause: unknown;

	constructor(me: Participant, partners: Participant[], mailbox: Mailbox) {
		this.#me = me;
		this.#partners = partners;
		this.#mailbox = mailbox;
	}

	/** A piece of a stream. */
	chunk(chunk: string | Uint8Array): void {
		if (this.#isDeaf) return;
		const text = typeof chunk === "string" ? chunk : this.#decode(chunk);
		let start = 0;
		for (
			let end = text.indexOf("\n");
			end >= 0;
			end = text.indexOf("\n", start)
		) {
			this.#endLine(text.slice(start, end));
			start = end + 1;
		}
		if (start < text.length) this.#keep(text.slice(start));
	}

	/** A message of a socket or a port, which is whole lines, as text or as bytes. */
	frame(data: unknown): void {
		const isBinary = data instanceof ArrayBuffer || data instanceof Uint8Array;
		const text = isBinary ? this.#decoder.decode(data) : String(data);
		for (const line of text.trimEnd().split(/\n(?=\{)/)) this.#endLine(line);
	}

	end(cause?: unknown): void {
		if (!cause) this.#endLine("");
		if (this.#isDeaf) return;
		this.stop();
		this.cause = cause;
		for (const from of this.#partners) {
			this.#mailbox.inbox(from).cause = cause;
			this.#mailbox.put({ from, gone: true });
		}
	}

	/** Drops all that comes from now on. */
	stop(): void {
		this.#isDeaf = true;
		this.#rest = undefined;
	}

	/** Whole lines in a `Buffer` of Node's need no decoder, which is slow there. */
	#decode(bytes: Uint8Array): string {
		const wasAtLineEnd = this.#isAtLineEnd;
		this.#isAtLineEnd = bytes[bytes.length - 1] === 10;
		return wasAtLineEnd && this.#isAtLineEnd && "readUInt8" in bytes
			? bytes.toString()
			: this.#decoder.decode(bytes, { stream: true });
	}

	/** A stream that is made of a socket's frames may have no line ends, so a whole object is a line too. */
	#keep(unended: string): void {
		for (let text = unended; text && !this.#isDeaf; ) {
			this.#rest ??= { text: "", bytes: 0, end: new ObjectEnd() };
			const length = this.#rest.end.find(text);
			if (length === 0) {
				this.#rest.text += text;
				this.#rest.bytes += byteLength(text);
				this.#checkLength(this.#rest.bytes);
				return;
			}
			this.#endLine(text.slice(0, length));
			text = text.slice(length);
		}
	}

	#checkLength(bytes: number): void {
		if (bytes <= this.#mailbox.limits.lineBytes) return;
		this.stop();
		this.#mailbox.fail(
			tooLong(this.#mailbox.limits.lineBytes, this.#partners[0]),
		);
	}

	#endLine(last: string): void {
		const line = (this.#rest?.text ?? "") + last;
		const bytes = (this.#rest?.bytes ?? 0) + byteLength(last);
		this.#rest = undefined;
		this.#checkLength(bytes);
		if (this.#isDeaf || !line.trim()) return;
		const packet = readLine(line, this.#partners, this.#me);
		if (packet instanceof ProtocolError) this.#mailbox.putError(packet);
		else this.#mailbox.put(packet, bytes);
	}
}

/** What the kinds of connection have in common. */
interface Wire {
	valve?: Valve | undefined;
	write(line: string): void;
	/** How many bytes have not left the process. It is infinite until the connection is open. */
	backlog(): number;
	isClosed(): boolean;
	close(): void;
}

/** A send waits while more than this has not left. */
const MOST_BACKLOG = 2 ** 18;

/** One send in this many waits for a timer, or a loop of sends would keep all events out, such as a partner's closing. */
const LONGEST_BURST = 4096;

function sleep(ms: number): Promise<void> {
	return new Promise((resolve) => setTimeout(resolve, ms));
}

/** Whether the backlog fell to `most`. A `WebSocket` has no event for that, so it looks, less and less often. */
async function drained(
	wire: Pick<Wire, "backlog" | "isClosed">,
	most: number,
): Promise<boolean> {
	for (let ms = 1; wire.backlog() > most; ms = Math.min(2 * ms, 32)) {
		if (wire.isClosed()) return false;
		await sleep(ms);
	}
	return true;
}

function openNodeStream(stream: NodeStream, reader: Reader): Wire {
	let isClosed = false;
	let unsent = 0;
	const end = (cause?: unknown): void => {
		isClosed = true;
		reader.end(cause);
	};
	stream.on("data", (chunk: Uint8Array) => reader.chunk(chunk));
	stream.on("error", (error: unknown) => {
		// A stream that has failed drops its backlog, which was not sent for all that.
		unsent = Infinity;
		end(error);
	});
	stream.on("end", () => end());
	stream.on("close", () => end());
	if (stream.destroyed || stream.readableEnded) end(stream.errored);
	stream.setNoDelay?.();
	stream.resume();
	return {
		valve: stream,
		write: (line) => stream.write(`${line}\n`),
		backlog: () =>
			stream.connecting || stream.errored
				? Infinity
				: unsent + stream.writableLength,
		isClosed: () => isClosed,
		close: () => stream.end(),
	};
}

function openStream(stream: Stream, reader: Reader): Wire {
	let paused: ReturnType<typeof gate> | undefined;
	const read = async (): Promise<void> => {
		for await (const chunk of stream) {
			reader.chunk(chunk);
			if (paused) await paused.opened;
		}
	};
	read().then(
		() => reader.end(),
		(error) => reader.end(error),
	);
	return {
		valve: {
			pause(): void {
				paused ??= gate();
			},
			resume(): void {
				paused?.open();
				paused = undefined;
			},
		},
		write: (line) => stream.write(`${line}\n`),
		backlog: () => 0,
		// That its input has ended says nothing of its output.
		isClosed: () => false,
		close: () => stream.end(),
	};
}

/** Gives a function that says whether the other end has closed. */
function listen(events: Events, reader: Reader): () => boolean {
	let isClosed = false;
	const end = (event: object): void => {
		isClosed = true;
		reader.end("error" in event ? event.error : undefined);
	};
	events.addEventListener("message", (event) => {
		const data = "data" in event ? event.data : undefined;
		if (data === null) end(event);
		else reader.frame(data);
	});
	events.addEventListener("error", end);
	events.addEventListener("close", end);
	return () => isClosed;
}

function openPort(port: Port, reader: Reader): Wire {
	const isClosed = listen(port, reader);
	port.start();
	return {
		write: (line) => port.postMessage(line),
		backlog: () => 0,
		isClosed,
		close(): void {
			// Not every browser tells the other end that a port is closed.
			port.postMessage(null);
			port.close();
		},
	};
}

function openSocket(socket: RealSocket, reader: Reader): Wire {
	const hasEnded = listen(socket, reader);
	/** What is to be done once it is open, if it is not yet. */
	let waiting: (() => void)[] | undefined;
	if (socket.readyState === 0) waiting = [];
	if (socket.readyState === 3) reader.end();
	const opened = (): void => {
		const acts = waiting ?? [];
		waiting = undefined;
		for (const act of acts) act();
	};
	socket.addEventListener("open", opened);
	const whenOpen = (act: () => void): void => {
		if (waiting) waiting.push(act);
		else act();
	};
	if (socket.binaryType && socket.binaryType !== "nodebuffer")
		socket.binaryType = "arraybuffer";
	socket.resume?.();
	const wire: Wire = {
		valve: socket.pause && socket.resume ? (socket as Valve) : undefined,
		// The line end is for a partner that reads the frames as a stream.
		write: (line) => whenOpen(() => socket.send(`${line}\n`)),
		backlog: () =>
			waiting && "bufferedAmount" in socket
				? Infinity
				: (socket.bufferedAmount ?? 0),
		isClosed: () => hasEnded() || socket.readyState > 1,
		close(): void {
			// A socket that is closing gives up on a slow partner, and drops its backlog.
			if (wire.backlog() === 0) whenOpen(() => socket.close());
			else quiet(drained(wire, 0).then(() => socket.close()));
		},
	};
	return wire;
}

function openWire(connection: Connection, reader: Reader): Wire {
	if ("postMessage" in connection) return openPort(connection, reader);
	if (!("write" in connection)) return openSocket(connection, reader);
	return "writableLength" in connection && "pause" in connection
		? openNodeStream(connection as NodeStream, reader)
		: openStream(connection, reader);
}

/** The packet on a line that one of `partners` has sent to `me`. */
function readLine(
	line: string,
	partners: Participant[],
	me: Participant,
): Packet | ProtocolError {
	try {
		const { from, to, message, payload, closed } = JSON.parse(line) as Record<
			string,
			unknown
		>;
		const sender = partners[partners.indexOf(from as Participant)];
		if (!sender || to !== me)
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

/** The way to a partner. */
interface Route {
	wire: Wire;
	reader: Reader;
	/** What its sends wait on, while its backlog is too long. */
	waiting?: Promise<void> | undefined;
}

/**
 * The transport of `me`, with one line of JSON for each message. Partners behind
 * a relay may share a connection. One that has none counts as gone.
 *
 * A `WebSocket` drops what arrives while nobody listens. So call this before any
 * `await`: right after `new WebSocket`, or in the server's `connection` handler.
 * With the package `ws` you can instead `pause()` an open socket at once, and
 * this resumes it.
 */
export function connect(
	me: Participant,
	connections: Partial<Record<Participant, Connection>>,
	limits?: Limits,
): Transport {
	const mailbox = new Mailbox(limits);
	const routes = new Map<Participant, Route>();
	const given = new Map(Object.entries(connections));
	for (const connection of new Set(
		participants.map((name) => given.get(name)),
	)) {
		const partners = participants.filter(
			(name) => given.get(name) === connection,
		);
		const reader = new Reader(me, partners, mailbox);
		if (!connection) {
			reader.end();
			continue;
		}
		const route = { reader, wire: openWire(connection, reader) };
		for (const partner of partners) {
			routes.set(partner, route);
			const inbox = mailbox.inbox(partner);
			inbox.valve = route.wire.valve;
			if (partners.length > 1) mailbox.shared.push(inbox);
		}
	}
	const all = [...new Set(routes.values())];
	mailbox.flushed = async (): Promise<void> => {
		for (const { wire } of all) await drained(wire, 0);
	};
	let sends = 0;
	const room = async (to: Participant, route: Route): Promise<void> => {
		const { backlog, isClosed } = route.wire;
		const wire = { backlog, isClosed: () => isClosed() || !routes.has(to) };
		const hasRoom = await drained(wire, MOST_BACKLOG);
		route.waiting = undefined;
		if (!hasRoom) throw closed(routes.has(to) ? to : me, route.reader.cause);
	};
	return transportOf(mailbox, {
		send(packet: Packet): void | Promise<void> {
			const { to } = packet;
			const route = routes.get(to);
			if (!route || route.wire.isClosed())
				throw closed(to, route?.reader.cause);
			// A relay stays open after a partner behind it has closed.
			const inbox = mailbox.inbox(to);
			if (inbox.isFinished && mailbox.shared.includes(inbox)) throw closed(to);
			const line = JSON.stringify(packet);
			const longest = mailbox.limits.lineBytes;
			// A unit of UTF-16 is at most three bytes, so few lines need be measured.
			if (3 * line.length > longest && byteLength(line) > longest)
				throw tooLong(longest, me);
			try {
				route.wire.write(line);
			} catch (error) {
				throw closed(to, error);
			}
			if ("closed" in packet) return;
			if (route.wire.backlog() <= MOST_BACKLOG)
				return ++sends % LONGEST_BURST === 0 ? sleep(0) : undefined;
			route.waiting ??= quiet(room(to, route));
			return route.waiting;
		},
		close(): void {
			if (routes.size > 0)
				for (const { reader, wire } of all) {
					reader.stop();
					wire.close();
				}
			routes.clear();
			mailbox.fail(closed(me));
		},
	});
}

/** A transport that gives `log` each message as a line, just before it is sent. `gia conform` reads those lines. */
export function logged(
	transport: Transport,
	log: (line: string) => void,
): Transport {
	const receive = (): Promise<Arrival> => transport.receive();
	const mailbox = mailboxes.get(transport.receive);
	if (mailbox) mailboxes.set(receive, mailbox);
	return {
		send(packet: Packet): void | Promise<void> {
			if ("message" in packet) log(JSON.stringify(packet));
			return transport.send(packet);
		},
		receive,
		close: (): void => transport.close(),
		limits: transport.limits,
	};
}
