/**
 * Opens a connection to a Chord endpoint, and keeps it open until `close`.
 *
 * @param url the endpoint's base, such as `/chord` or `https://example.com/chord`; a query is kept
 */
export function connect(url: string | URL, options?: ConnectOptions): Connection;

export interface ConnectOptions {
  /** The class to open sockets with; the global `WebSocket` by default. */
  WebSocket?: new (url: string, protocol: string) => Socket;
}

/** What the client needs of a WebSocket. */
export interface Socket {
  addEventListener(type: "message", listener: (event: { data: unknown }) => void): void;
  addEventListener(type: "close", listener: (event: { code: number }) => void): void;
  addEventListener(type: "error", listener: () => void): void;
  send(text: string): void;
  close(): void;
}

/** `connecting` lasts from the start, and from each loss of the socket, until the server greets. */
export type Status = "connecting" | "online" | "paused" | "closed";

/** One socket, for any number of contexts. */
export interface Connection {
  readonly status: Status;
  /** Calls the listener after `status` has changed. Returns what stops that. Needs no `this`. */
  readonly subscribe: (listener: () => void) => () => void;
  /** Returns the same object for the same id, and sends nothing. `T` is not checked at run time. */
  context<T extends object = Record<string, unknown>>(id: string): Context<T>;
  /** Drops the socket until `resume`. Data stays, and writes wait. */
  pause(): void;
  /** Ends a pause, or the wait before the next attempt to connect. */
  resume(): void;
  /** Ends the connection for good, and rejects the writes that have no answer yet. */
  close(): void;
}

/**
 * One context. A write resolves with its revision once a subscribed `data` shows it, unless `error` is set. It rejects
 * with a `ChordError`, or with a `TypeError` for what JSON cannot hold.
 */
export interface Context<T extends object = Record<string, unknown>> {
  readonly id: string;
  /** Frozen, and shares what did not change. `undefined` while unknown, `null` if there is no such context. */
  readonly data: Frozen<T> | null | undefined;
  /** The revision of `data`, if there is data. */
  readonly revision: string | undefined;
  /**
   * Why the subscription is not running, until it runs again. Or else why presence did not come back on a new socket,
   * until it does or a `join` or `leave` succeeds.
   */
  readonly error: ChordError | undefined;
  /**
   * Follows the context. The listener is called once the first answer has come, and after `data`, `revision` or `error`
   * has changed. Returns what stops that. Needs no `this`.
   */
  readonly subscribe: (listener: () => void) => () => void;
  /** Replaces the data, or creates the context. */
  set(data: Frozen<T>, condition?: Condition): Promise<string>;
  /** Merges objects, at any depth, into an existing context. `null` is a value like any other. */
  update(changes: Changes<T>, condition?: Condition): Promise<string>;
  /** Applies an RFC 7396 merge patch, in which `null` removes. Creates a missing context. */
  merge(changes: Changes<T, null>, condition?: Condition): Promise<string>;
  /** Applies an RFC 6902 patch to an existing context. */
  patch(operations: readonly Operation[], condition?: Condition): Promise<string>;
  /** Runs a command that the server registered. */
  call(name: string, args?: object, condition?: Condition): Promise<string>;
  /** Shows a value as presence, or replaces it, until `leave`. It is away while the socket is. */
  join(value: unknown, place?: Place): Promise<void>;
  /** Takes away what `join` put at the same place. */
  leave(place?: Place): Promise<void>;
}

/** A write whose condition does not hold rejects with the code `precondition-failed`. */
export interface Condition {
  /** The context must be at this revision. An explicit `undefined` is refused, not taken for "any". */
  ifRevision?: string;
  /** The context must not exist. */
  ifAbsent?: boolean;
}

export interface Place {
  /** A JSON Pointer to a key directly under the path that the server's policy names. By default, that path itself. */
  path?: string;
}

export type Operation =
  | { op: "add" | "replace" | "test"; path: string; value: unknown }
  | { op: "remove"; path: string }
  | { op: "move" | "copy"; path: string; from: string };

/** `T`, read-only at every depth. */
export type Frozen<T> = T extends object ? { readonly [K in keyof T]: Frozen<T[K]> } : T;

/** Any of the keys of `T`, at every depth. A list is replaced whole. */
export type Changes<T, Removal = never> = T extends readonly unknown[]
  ? Frozen<T>
  : T extends object
    ? { readonly [K in keyof T]?: Changes<T[K], Removal> | Removal }
    : T;

/** A problem that the server answered with, or that ended the wait for its answer. */
export class ChordError extends Error {
  constructor(code: string, status: number, message: string, options?: { cause?: unknown });
  /** The protocol's name for the problem, such as `forbidden` or `outcome-unknown`; or `closed`. */
  readonly code: string;
  /** The HTTP status that goes with it; 0 for `closed`. */
  readonly status: number;
}
