// Chord's client for browsers and Node. Licensed under Apache-2.0.
// client.d.ts describes the API, and docs/web-protocol.md what goes over the socket.

/** @import * as api from "./client.js" */
/** @typedef {Record<string, unknown>} Container An object or a list. */
/** @typedef {ReturnType<typeof setTimeout>} Timer */
/** @typedef {{ op: string, path: string, value?: unknown }} Step */
/** @typedef {{ type: string, status: number, title?: string, detail?: string }} Problem */
/**
 * @typedef {{ heartbeat: number, messageBytes: number, writesInFlight: number, writesPerSecond: number, user: string }} Limits
 */
/**
 * @typedef {["full", number, string, Container] | ["patch", number, string, Step[]] | ["missing", number]
 *   | ["ok", number, string | null] | ["error", number, Problem]} Answer
 */
/** @typedef {Answer | ["hello", Limits] | ["ping"]} Message */

const PROTOCOL = "chord.v1";
const PROBLEM_PREFIX = "urn:chord:problem:";
const LOGGED_OUT = 4401;
const GREETING_MILLIS = 20_000;
/** A socket that lasts this long was a success, so the delays start afresh. */
const STEADY_MILLIS = 5_000;
const MOST_ATTEMPTS = 8;
/** With this age a write is never made, and the answer only tells whether it was before. */
const TOO_OLD = Number.MAX_SAFE_INTEGER;
const PONG = '{"op":"pong"}';

/** @type {typeof api.connect} */
export function connect(url, { WebSocket = globalThis.WebSocket } = {}) {
  if (!WebSocket) throw new TypeError("There is no global WebSocket here: use connect(url, { WebSocket })");
  return new Connection(new Link(socketUrl(url), WebSocket));
}

/** @implements {api.ChordError} */
export class ChordError extends Error {
  /** @param {string} code @param {number} status @param {string} message @param {ErrorOptions} [options] */
  constructor(code, status, message, options) {
    super(message, options);
    this.name = "ChordError";
    this.code = code;
    this.status = status;
  }
}

/** @implements {api.Connection} */
class Connection {
  #link;
  #outbox;
  #listeners = new Listeners();
  /** Weak, so that a context with no listener, no write under way and no holder frees its data. */
  #contexts = /** @type {Map<string, WeakRef<Context>>} */ (new Map());
  #collected = new FinalizationRegistry((/** @type {string} */ id) => {
    if (!this.#contexts.get(id)?.deref()) this.#contexts.delete(id);
  });

  /** @param {Link} link */
  constructor(link) {
    this.#link = link;
    this.#outbox = new Outbox(link);
    link.observers.add(() => this.#listeners.notify());
  }

  get status() {
    return this.#link.status;
  }

  /** @param {() => void} listener */
  subscribe = (listener) => this.#listeners.add(listener, false);

  /** @template {object} T @param {string} id */
  context(id) {
    if (typeof id !== "string") throw new TypeError(`A context's id must be a string, not ${typeof id}`);
    let context = this.#contexts.get(id)?.deref();
    if (!context) {
      context = new Context(id, this.#link, this.#outbox);
      this.#contexts.set(id, new WeakRef(context));
      this.#collected.register(context, id);
    }
    return /** @type {api.Context<T>} */ (context);
  }

  pause() {
    this.#link.stop("paused");
  }

  resume() {
    this.#link.open();
  }

  close() {
    this.#link.stop("closed");
  }
}

/** @implements {api.Context} */
class Context {
  #id;
  #link;
  #outbox;
  #listeners = new Listeners();
  /** @type {Container | null | undefined} */ #data;
  /** @type {string | undefined} */ #revision;
  /** @type {ChordError | undefined} */ #error;
  /** By lane, why presence did not come back. */ #absences = /** @type {Map<string, ChordError>} */ (new Map());
  /** The id of the subscription on the socket. @type {number | undefined} */ #subscription;
  /** Whether an answer has come since it last had no listener. */ #answered = false;
  /** False from a patch that did not apply until the next answer. */ #resumable = true;
  /** Answered writes that wait for the subscription's next answer. @type {(() => void)[]} */ #unseen = [];
  #failures = 0;
  /** @type {Timer | undefined} */ #retry;

  /** @param {string} id @param {Link} link @param {Outbox} outbox */
  constructor(id, link, outbox) {
    this.#id = id;
    this.#link = link;
    this.#outbox = outbox;
  }

  get id() {
    return this.#id;
  }

  get data() {
    return this.#data;
  }

  get revision() {
    return this.#revision;
  }

  get error() {
    return this.#error ?? this.#absences.values().next().value;
  }

  /** @param {() => void} listener */
  subscribe = (listener) => {
    const remove = this.#listeners.add(listener, this.#answered);
    if (this.#listeners.size === 1) {
      this.#link.observers.add(this.#restart);
      this.#restart();
    }
    return () => {
      remove();
      if (this.#listeners.size > 0) return;
      this.#link.observers.delete(this.#restart);
      this.#answered = false;
      this.#restart();
    };
  };

  /** @param {object} value @param {api.Condition} [condition] */
  set(value, condition) {
    return this.#write({ op: "set", value }, condition);
  }

  /** @param {object} value @param {api.Condition} [condition] */
  update(value, condition) {
    return this.#write({ op: "update", value }, condition);
  }

  /** @param {object} value @param {api.Condition} [condition] */
  merge(value, condition) {
    return this.#write({ op: "merge", value }, condition);
  }

  /** @param {readonly api.Operation[]} value @param {api.Condition} [condition] */
  patch(value, condition) {
    return this.#write({ op: "patch", value }, condition);
  }

  /** @param {string} name @param {object} [value] @param {api.Condition} [condition] */
  call(name, value, condition) {
    return this.#write({ op: "call", name, value }, condition);
  }

  /** @param {unknown} value @param {api.Place} [place] */
  async join(value, { path } = {}) {
    await this.#present("join", path, value);
  }

  /** @param {api.Place} [place] */
  async leave({ path } = {}) {
    await this.#present("leave", path);
  }

  /** @param {object} request @param {api.Condition} [condition] */
  async #write(request, condition = {}) {
    const { ifRevision, ifAbsent } = condition;
    if ("ifRevision" in condition && typeof ifRevision !== "string") {
      throw new TypeError(`ifRevision must be a revision, not ${ifRevision}`);
    }
    const body = toJson({ ...request, context: this.#id, key: randomKey(), ifRevision, ifAbsent });
    const lane = JSON.stringify([this.#id]);
    return /** @type {string} */ (await this.#outbox.add(lane, "write", body, this.#whenShown));
  }

  /** @param {"join" | "leave"} op @param {string | undefined} path @param {unknown} [value] */
  async #present(op, path, value) {
    const body = toJson({ op, context: this.#id, path, value });
    const lane = JSON.stringify([this.#id, path]);
    await this.#outbox.add(lane, op, body, this.#whenShown, (error) => {
      if (error) this.#absences.set(lane, error);
      if (error || this.#absences.delete(lane)) this.#listeners.notify();
    });
    if (this.#absences.size > 0) this.#listeners.notify();
    this.#absences.clear();
  }

  /**
   * The server shows a write before it answers, but only to a subscription that is older than the write. Any other may
   * have missed it, and asks again.
   *
   * @type {WhenShown}
   */
  #whenShown = (requestId, then) => {
    if (this.#subscription !== undefined && this.#subscription < requestId) return then();
    this.#unseen.push(then);
    this.#restart();
  };

  /** Ends the subscription on the socket, and begins another if one is wanted and possible. */
  #restart = () => {
    clearTimeout(this.#retry);
    if (this.#subscription !== undefined) this.#link.unsubscribe(this.#subscription);
    this.#subscription = undefined;
    if (this.#listeners.size === 0 || this.#link.status === "closed") {
      this.#release();
    } else if (this.#link.status === "online") {
      const from = this.#resumable ? this.#revision : undefined;
      const body = JSON.stringify({ op: "subscribe", context: this.#id, from });
      this.#subscription = this.#link.request(body, (answer) => this.#receive(answer));
    }
  };

  /** @param {Answer} answer */
  #receive(answer) {
    switch (answer[0]) {
      case "full":
        return this.#show(freeze(answer[3], this.#data), answer[2]);
      case "missing":
        return this.#show(null);
      case "patch": {
        const data = this.#data && applyPatch(this.#data, answer[3]);
        if (data) return this.#show(data, answer[2]);
        this.#resumable = false;
        return this.#restart();
      }
      case "error": {
        const error = toError(answer[2]);
        this.#subscription = undefined;
        if (!isPassing(error)) return this.#show(undefined, undefined, error);
        this.#retry = setTimeout(this.#restart, delay(this.#failures++));
        return this.#show(this.#data, this.#revision, error);
      }
    }
  }

  /** @param {Container | null | undefined} data @param {string} [revision] @param {ChordError} [error] */
  #show(data, revision, error) {
    if (!this.#answered || data !== this.#data || revision !== this.#revision || error !== this.#error) {
      this.#listeners.notify();
    }
    this.#data = data;
    this.#revision = revision;
    this.#error = error;
    this.#answered = true;
    if (!error) {
      this.#resumable = true;
      this.#failures = 0;
    }
    this.#release();
  }

  #release() {
    for (const then of this.#unseen.splice(0)) then();
  }
}

/** @typedef {(requestId: number, then: () => void) => void} WhenShown */
/**
 * @typedef {object} Request
 * @property {string} lane
 * @property {"write" | "join" | "leave" | "rejoin"} kind
 * @property {string} body The JSON, fixed at the call, so that a resend is the same request.
 * @property {WhenShown} whenShown
 * @property {{ resolve: (revision: string | null) => void, reject: (error: ChordError) => void }[]} callers
 * @property {(error?: ChordError) => void} [report] Of a join: is told whether it came back on a later socket.
 * @property {number} failures
 * @property {number} [id] Set while an attempt is on the socket.
 * @property {() => number} [age] Measures from the earliest attempt that may have been applied.
 * @property {boolean} [inDoubt] An attempt may have been applied.
 * @property {boolean} [unasked] The server has not been asked about that attempt since.
 * @property {{ error: ChordError, until: number }} [refusal] The last attempt's answer, and when to try again.
 * @property {boolean} [overtaken] A later request of its lane has been applied.
 */

/**
 * Holds writes and presence until they are answered. Requests whose order matters share a lane: the writes of one
 * context, or the joins and leaves of one path. Lanes take turns, within the server's limits.
 */
class Outbox {
  #link;
  #lanes = /** @type {Map<string, Request[]>} */ (new Map());
  #inFlight = /** @type {Set<Request>} */ (new Set());
  /** For each lane, the join to repeat on a new socket. */
  #joined = /** @type {Map<string, Request>} */ (new Map());
  /** What is gone from the server's bucket of tokens at most, and when that was. */
  #spent = { tokens: 0, at: 0 };
  /** Whose keys the last socket used. @type {string | undefined} */ #user;
  #scheduled = false;
  /** @type {Timer | undefined} */ #timer;

  /** @param {Link} link */
  constructor(link) {
    this.#link = link;
    link.observers.add((closeCode) => (link.status === "online" ? this.#opened() : this.#lost(closeCode)));
  }

  /**
   * @param {string} lane @param {Request["kind"]} kind @param {string} body @param {WhenShown} whenShown
   * @param {Request["report"]} [report]
   * @returns {Promise<string | null>}
   */
  add(lane, kind, body, whenShown, report) {
    return new Promise((resolve, reject) => {
      if (this.#link.status === "closed") throw closedError();
      const last = this.#lanes.get(lane)?.at(-1);
      // Of presence only the latest value matters, so it takes the place of one that still waits.
      const request =
        kind !== "write" && last && last.id === undefined
          ? Object.assign(last, { kind, body, whenShown, failures: 0 })
          : this.#enqueue(lane, kind, body, whenShown);
      request.report = report;
      request.callers.push({ resolve, reject });
    });
  }

  /** @param {string} lane @param {Request["kind"]} kind @param {string} body @param {WhenShown} whenShown */
  #enqueue(lane, kind, body, whenShown) {
    /** @type {Request} */
    const request = { lane, kind, body, whenShown, callers: [], failures: 0 };
    const requests = this.#lanes.get(lane) ?? [];
    requests.push(request);
    this.#lanes.set(lane, requests);
    this.#schedule();
    return request;
  }

  #opened() {
    this.#spent.tokens = 0;
    const user = this.#link.limits?.user;
    // What one user asked for must not be done in another's name, under which the server would not know a repeat either.
    if (this.#user !== undefined && user !== this.#user) {
      this.#failAll(() => true, loggedOutError());
      this.#joined.forEach(({ report }) => report?.(loggedOutError()));
      this.#joined.clear();
    }
    this.#user = user;
    for (const [lane, { body, report }] of this.#joined) {
      if (this.#lanes.has(lane)) continue;
      const rejoin = this.#enqueue(lane, "rejoin", body, (_, then) => then());
      rejoin.callers.push({ resolve: () => report?.(), reject: (error) => rejoin.overtaken || report?.(error) });
    }
    this.#schedule();
  }

  /** @param {number} [closeCode] */
  #lost(closeCode) {
    clearTimeout(this.#timer);
    for (const request of this.#inFlight) {
      request.id = undefined;
      request.inDoubt = request.unasked = request.kind === "write";
      // Sent again, it would bring back an older presence.
      if (request.overtaken && request.kind !== "write") this.#applied(request, 0, null);
    }
    this.#inFlight.clear();
    if (this.#link.status === "closed") this.#failAll(() => true, closedError());
    // After a log-out the next socket may be another user's, whose name and keys these writes must not get.
    else if (closeCode === LOGGED_OUT) this.#failAll((request) => request.kind === "write", loggedOutError());
  }

  /** @param {(request: Request) => unknown} matches @param {ChordError} error */
  #failAll(matches, error) {
    for (const request of [...this.#lanes.values()].flat().filter(matches)) this.#fail(request, error);
  }

  /** Sends after the running code, so that subscriptions go first. */
  #schedule() {
    if (this.#scheduled) return;
    this.#scheduled = true;
    queueMicrotask(() => {
      this.#scheduled = false;
      this.#sendWhatIsDue();
    });
  }

  #sendWhatIsDue() {
    clearTimeout(this.#timer);
    const limits = this.#link.limits;
    if (!limits) return;
    let wait = Infinity;
    for (const [lane, requests] of this.#lanes) {
      if (this.#inFlight.size >= limits.writesInFlight) break;
      const index = requests.findIndex((request) => request.id === undefined);
      const next = requests[index];
      if (!next) continue;
      // Whether a refused request can be sent again in order depends on the answers to those behind it.
      if (next.refusal && requests.findLastIndex((request) => request.id !== undefined) > index) continue;
      if (next.refusal && next.overtaken && !next.unasked) {
        this.#fail(next, next.refusal.error);
        this.#schedule();
        continue;
      }
      // It also depends on those whose answer was lost, so the server is asked about them first.
      const doubt = next.refusal && !next.overtaken ? requests.find((r, i) => i > index && r.unasked) : undefined;
      const until = Math.max(next.refusal?.until ?? 0, doubt?.refusal?.until ?? 0);
      const dueIn = Math.max(until - performance.now(), this.#nextTokenIn(limits));
      if (dueIn > 0) {
        wait = Math.min(wait, dueIn);
        continue;
      }
      this.#send(doubt ?? next, limits, Boolean(doubt ?? (next.overtaken && next.inDoubt)));
      // To the end of the map, where this loop meets the lane again.
      this.#lanes.delete(lane);
      this.#lanes.set(lane, requests);
    }
    if (wait < Infinity) this.#timer = setTimeout(() => this.#schedule(), Math.ceil(wait));
  }

  /**
   * The server takes a token at some time between sending and answer. Counting it as taken all that time, and its refill
   * from the answer, stays within the limit however the network bunches requests.
   *
   * @param {Limits} limits
   */
  #nextTokenIn(limits) {
    const lacking = this.#refill(limits).tokens + this.#inFlight.size + 1 - limits.writesPerSecond;
    return (lacking * 1000) / limits.writesPerSecond;
  }

  /** @param {Limits} limits */
  #refill({ writesPerSecond }) {
    const at = performance.now();
    const tokens = Math.max(0, this.#spent.tokens - ((at - this.#spent.at) * writesPerSecond) / 1000);
    return (this.#spent = { tokens, at });
  }

  /** @param {Request} request @param {Limits} limits @param {boolean} onlyAsk whether it was applied before */
  #send(request, limits, onlyAsk) {
    const age = onlyAsk ? TOO_OLD : request.inDoubt ? request.age?.() : undefined;
    if (age === undefined) request.age = stopwatch();
    request.refusal = undefined;
    request.id = this.#link.request(
      age === undefined ? request.body : withField("age", age, request.body),
      (answer) => {
        if (answer[0] !== "ok" && answer[0] !== "error") return;
        request.id = undefined;
        this.#inFlight.delete(request);
        this.#refill(limits).tokens++;
        this.#schedule();
        if (answer[0] === "ok") this.#applied(request, answer[1], answer[2]);
        else this.#refused(request, answer[1], toError(answer[2]), onlyAsk);
      },
    );
    this.#inFlight.add(request);
  }

  /** @param {Request} request @param {number} id @param {string | null} revision */
  #applied(request, id, revision) {
    for (const earlier of this.#lanes.get(request.lane) ?? []) {
      if (earlier === request) break;
      earlier.overtaken = true;
    }
    this.#remove(request);
    if (request.kind === "join" && !request.overtaken) this.#joined.set(request.lane, request);
    if (request.kind === "leave" && !request.overtaken) this.#joined.delete(request.lane);
    request.whenShown(id, () => request.callers.forEach(({ resolve }) => resolve(revision)));
  }

  /** @param {Request} request @param {number} id @param {ChordError} error @param {boolean} onlyAsked */
  #refused(request, id, error, onlyAsked) {
    if (error.code === "outcome-unknown" && request.kind === "write") {
      request.inDoubt = true;
      request.unasked = !onlyAsked;
    }
    // Presence lasts until `leave`, so a rejoin outlasts any outage.
    if (isPassing(error) && (++request.failures < MOST_ATTEMPTS || request.kind === "rejoin")) {
      request.refusal = { error, until: performance.now() + delay(request.failures - 1) };
    } else if (error.code === "precondition-failed") {
      this.#remove(request);
      request.whenShown(id, () => request.callers.forEach(({ reject }) => reject(error)));
    } else {
      this.#fail(request, error);
    }
  }

  /** @param {Request} request @param {ChordError} cause */
  #fail(request, cause) {
    this.#remove(request);
    // These problems arise before the server looks at the key, so they say nothing of an earlier attempt.
    const unknown = request.inDoubt && ([0, 401, 403, 413, 429].includes(cause.status) || cause.status >= 500);
    const error =
      unknown && cause.code !== "outcome-unknown"
        ? new ChordError("outcome-unknown", 503, `The write was applied once or not at all: ${cause.message}`, {
            cause,
          })
        : cause;
    request.callers.forEach(({ reject }) => reject(error));
  }

  /** @param {Request} request */
  #remove(request) {
    const requests = this.#lanes.get(request.lane) ?? [];
    if (requests[0] === request) requests.shift();
    else requests.splice(requests.indexOf(request), 1);
    if (requests.length === 0) this.#lanes.delete(request.lane);
  }
}

/** Keeps a socket open, and hands each answer to the request that it belongs to. */
class Link {
  /** @type {api.Status} */ status = "connecting";
  /** Set while online. @type {Limits | undefined} */ limits;
  /** Called at once after `status` has changed. */
  observers = /** @type {Set<(closeCode?: number) => void>} */ (new Set());
  #url;
  #WebSocket;
  /** @type {api.Socket | undefined} */ #socket;
  #receivers = /** @type {Map<number, (answer: Answer) => void>} */ (new Map());
  #lastId = 0;
  #failures = 0;
  #greetedAt = 0;
  #heardAt = 0;
  /** Stretches the wait for a frame. One that is slow to arrive looks like silence, and would never get through. */
  #slack = 1;
  /** Ends a silent socket; without a socket, opens the next. @type {Timer | undefined} */ #timer;

  /** @param {string} url @param {NonNullable<api.ConnectOptions["WebSocket"]>} WebSocket */
  constructor(url, WebSocket) {
    this.#url = url;
    this.#WebSocket = WebSocket;
    this.open();
  }

  open = () => {
    if (this.#socket || this.status === "closed") return;
    const socket = new this.#WebSocket(this.#url, PROTOCOL);
    this.#socket = socket;
    socket.addEventListener("message", ({ data }) => socket === this.#socket && this.#read(String(data)));
    socket.addEventListener("close", ({ code }) => socket === this.#socket && this.#reconnect(code));
    // Some sockets report a failed handshake by this event alone.
    socket.addEventListener("error", () => socket === this.#socket && this.#reconnect());
    globalThis.removeEventListener?.("online", this.open);
    this.#heardAt = performance.now();
    this.#watch();
    this.#become("connecting");
  };

  /** @param {"paused" | "closed"} status */
  stop(status) {
    if (this.status === "closed") return;
    globalThis.removeEventListener?.("online", this.open);
    this.#drop();
    this.#become(status);
  }

  /** Sends a JSON object under a new id, while online. @param {string} body @param {(answer: Answer) => void} receiver */
  request(body, receiver) {
    const id = ++this.#lastId;
    const text = withField("id", id, body);
    const most = this.limits?.messageBytes ?? 0;
    this.#receivers.set(id, receiver);
    if (text.length * 3 <= most || new TextEncoder().encode(text).length <= most) {
      this.#socket?.send(text);
    } else {
      // The server would close the socket, and then each one on which this is sent again.
      const detail = `The request is larger than the server's limit of ${most} bytes`;
      queueMicrotask(() => this.#handle(["error", id, { type: `${PROBLEM_PREFIX}too-large`, status: 413, detail }]));
    }
    return id;
  }

  /** @param {number} id */
  unsubscribe(id) {
    if (this.#receivers.delete(id)) this.#socket?.send(JSON.stringify({ op: "unsubscribe", id }));
  }

  /** @param {string} frame */
  #read(frame) {
    this.#heardAt = performance.now();
    try {
      for (const message of JSON.parse(frame)) this.#handle(message);
    } catch {
      // What the rest of the frame held is lost, so only a new socket is sure to be in step.
      this.#reconnect();
    }
  }

  /** @param {Message} message */
  #handle(message) {
    if (message[0] === "hello") {
      this.limits = message[1];
      this.#greetedAt = performance.now();
      this.#watch();
      this.#become("online");
    } else if (message[0] === "ping") {
      this.#slack = 1;
      this.#socket?.send(PONG);
    } else {
      const receiver = this.#receivers.get(message[1]);
      if (message[0] === "ok" || message[0] === "error") this.#receivers.delete(message[1]);
      receiver?.(message);
    }
  }

  /** Replaces the socket once nothing has come for too long. */
  #watch() {
    clearTimeout(this.#timer);
    const beat = this.limits?.heartbeat;
    const left = this.#heardAt + (beat ? 3 * beat * this.#slack : GREETING_MILLIS) - performance.now();
    if (left <= 0) return this.#reconnect();
    // The server's pings wait behind a slow frame, and it would take the lack of answers for silence too.
    if (beat && this.#slack > 1) this.#socket?.send(PONG);
    // A timer of more than 2^31 milliseconds would fire at once.
    this.#timer = setTimeout(() => this.#watch(), Math.min(left, beat ?? left, 2 ** 30));
  }

  /** @param {number} [closeCode] */
  #reconnect(closeCode) {
    if (this.limits && performance.now() - this.#greetedAt >= STEADY_MILLIS) this.#failures = 0;
    if (this.limits && performance.now() - this.#heardAt > 2 * this.limits.heartbeat) this.#slack *= 2;
    this.#drop();
    this.#timer = setTimeout(this.open, delay(this.#failures++));
    globalThis.addEventListener?.("online", this.open);
    this.#become("connecting", closeCode);
  }

  #drop() {
    const socket = this.#socket;
    clearTimeout(this.#timer);
    this.#socket = this.limits = undefined;
    this.#receivers.clear();
    socket?.close();
  }

  /** @param {api.Status} status @param {number} [closeCode] */
  #become(status, closeCode) {
    if (status === this.status) return;
    this.status = status;
    for (const observer of this.observers) observer(closeCode);
  }
}

/** Calls each listener in a microtask of its own: once for a whole frame, and one that throws harms nothing else. */
class Listeners {
  #entries = /** @type {Set<{ listener: () => void, due: boolean }>} */ (new Set());

  get size() {
    return this.#entries.size;
  }

  /** @param {() => void} listener @param {boolean} callSoon */
  add(listener, callSoon) {
    if (typeof listener !== "function") throw new TypeError(`A listener must be a function, not ${typeof listener}`);
    const entry = { listener, due: false };
    this.#entries.add(entry);
    if (callSoon) this.notify([entry]);
    return () => void this.#entries.delete(entry);
  }

  /** @param {Iterable<{ listener: () => void, due: boolean }>} entries */
  notify(entries = this.#entries) {
    for (const entry of entries) {
      if (entry.due) continue;
      entry.due = true;
      queueMicrotask(() => {
        entry.due = false;
        if (this.#entries.has(entry)) entry.listener.call(undefined);
      });
    }
  }
}

/**
 * Returns the patched data, in which only the containers on the steps' paths are new; or nothing if a step does not fit.
 *
 * @param {Container} data @param {Step[]} steps
 */
function applyPatch(data, steps) {
  const copies = /** @type {Set<Container>} */ (new Set());
  const writable = (/** @type {Container} */ container) => {
    if (copies.has(container)) return container;
    const copy = /** @type {Container} */ (Array.isArray(container) ? [...container] : { ...container });
    copies.add(copy);
    return copy;
  };
  for (const { op, path, value } of steps) {
    let keys = path.split("/").slice(1);
    if (path.includes("~")) keys = keys.map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
    const last = keys.pop();
    let parent = (data = writable(data));
    for (const key of keys) {
      const child = own(parent, key);
      if (!isContainer(child)) return undefined;
      parent = parent[key] = writable(child);
    }
    if (last === undefined || !change(parent, op, last, freeze(value))) return undefined;
  }
  copies.forEach((copy) => Object.freeze(copy));
  return data;
}

/** Returns whether the step fitted. @param {Container} parent @param {string} op @param {string} key @param {unknown} value */
function change(parent, op, key, value) {
  if (op !== "add" && !((op === "remove" || op === "replace") && Object.hasOwn(parent, key))) return false;
  if (Array.isArray(parent)) {
    if (!/^\d+$/.test(key) || Number(key) > parent.length) return false;
    parent.splice(Number(key), op === "add" ? 0 : 1, ...(op === "remove" ? [] : [value]));
  } else if (op === "remove") {
    delete parent[key];
  } else if (op === "replace") {
    parent[key] = value;
  } else {
    // Assigning to a new key named __proto__ would set the prototype.
    Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
  }
  return true;
}

/**
 * Freezes a freshly parsed value, and puts in it each part of the old value that is equal.
 *
 * @template T @param {T} value @param {unknown} [old] @returns {T}
 */
function freeze(value, old) {
  if (!isContainer(value)) return value;
  const container = /** @type {Container} */ (value);
  const before = isContainer(old) && Array.isArray(old) === Array.isArray(value) ? old : undefined;
  const keys = Object.keys(container);
  let equal = before !== undefined && Object.keys(before).length === keys.length;
  for (const key of keys) {
    const oldChild = before && own(before, key);
    container[key] = freeze(container[key], oldChild);
    equal &&= Object.is(container[key], oldChild);
  }
  return /** @type {T} */ (equal ? before : Object.freeze(value));
}

/** @param {unknown} value @returns {value is Container} */
function isContainer(value) {
  return typeof value === "object" && value !== null;
}

/** @param {Container} container @param {string} key */
function own(container, key) {
  return Object.hasOwn(container, key) ? container[key] : undefined;
}

/** Like `JSON.stringify`, but refuses the values that it would silently turn into `null` or `{}`. @param {object} request */
function toJson(request) {
  return JSON.stringify(request, (key, value) => {
    const infinite = typeof value === "number" && !Number.isFinite(value);
    if (infinite || value instanceof Map || value instanceof Set) {
      throw new TypeError(`JSON cannot hold ${value}, at the key "${key}"`);
    }
    return value;
  });
}

/** @param {string} name @param {number} value @param {string} json an object with at least one field */
function withField(name, value, json) {
  return `{"${name}":${value},${json.slice(1)}`;
}

/** @param {string | URL} base */
function socketUrl(base) {
  let url;
  try {
    url = new URL(base, globalThis.location?.href);
  } catch {
    // Reported below.
  }
  if (!base || !url || !/^(http|ws)s?:$/.test(url.protocol)) {
    throw new TypeError(`The endpoint must be an http, https, ws or wss URL, or in a page a path, not "${base}"`);
  }
  return `${url.protocol.replace("http", "ws")}//${url.host}${url.pathname.replace(/\/$/, "")}/socket${url.search}`;
}

/** `crypto.randomUUID` is missing from pages that are not served over TLS. */
function randomKey() {
  return btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(15))));
}

/** Never measures too little: the wall clock can be set back, and the steady one can stand still while a device sleeps. */
function stopwatch() {
  const [wall, steady] = [Date.now(), performance.now()];
  return () => Math.ceil(Math.max(Date.now() - wall, performance.now() - steady));
}

/** Random, so that the clients of a server that died do not all return at once. @param {number} failures */
function delay(failures) {
  return 100 + Math.random() * Math.min(500 * 2 ** failures, 10_000);
}

/** @param {Problem} problem */
function toError({ type, status, title, detail }) {
  return new ChordError(type.replace(PROBLEM_PREFIX, ""), status, detail ?? title ?? type);
}

/** Returns whether the same request may succeed later. @param {ChordError} error */
function isPassing({ status }) {
  return status === 429 || status === 503;
}

function loggedOutError() {
  return new ChordError("unauthenticated", 401, "The session has ended");
}

function closedError() {
  return new ChordError("closed", 0, "The connection is closed");
}
