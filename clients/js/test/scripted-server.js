import { connect } from "../client.js";

const LIMITS = { heartbeat: 1e9, messageBytes: 1000, writesInFlight: 64, writesPerSecond: 200 };

/** Lets promises and listeners run. */
export const settle = () => new Promise((done) => setImmediate(done));

export const problem = (name, status) => ({ type: `urn:chord:problem:${name}`, status, detail: `Because ${name}` });

/** Shows how a promise has ended so far, as `value` or `error`. */
export function outcome(promise) {
  const seen = {};
  promise.then(
    (value) => (seen.value = value),
    (error) => (seen.error = error),
  );
  return seen;
}

/** Connects a client to sockets whose server side, like the clock, is played by the test. */
export async function start(t, limits) {
  t.mock.timers.enable({ apis: ["setTimeout", "Date"] });
  let now = 0;
  t.mock.method(performance, "now", () => now);
  const sockets = [];
  class WebSocket extends EventTarget {
    requests = [];
    constructor(url, protocol) {
      super();
      sockets.push(Object.assign(this, { url, protocol }));
    }
    send(text) {
      this.requests.push(JSON.parse(text));
    }
    close() {
      this.closed = true;
    }
  }
  const server = {
    sockets,
    WebSocket,
    emit(type, fields, socket = sockets.at(-1)) {
      socket.dispatchEvent(Object.assign(new Event(type), fields));
      return settle();
    },
    send: (...messages) => server.emit("message", { data: JSON.stringify(messages) }),
    greet: (user = "ann") => server.send(["hello", { ...LIMITS, ...limits, user }]),
    cut: (code = 1006) => server.emit("close", { code }),
    /** Returns the requests since the last call. */
    async take() {
      await settle();
      return sockets.at(-1).requests.splice(0);
    },
    pass(millis) {
      now += millis;
      t.mock.timers.tick(millis);
      return settle();
    },
    /** Cuts the socket, and greets the next one 11 seconds later, which is past any delay. */
    async replaceSocket(code, user) {
      await server.cut(code);
      await server.pass(11_000);
      await server.greet(user);
    },
    /** Subscribes to a context, answers with this data at revision r1, and returns the subscription's id. */
    async follow(context, data, listener = () => {}) {
      context.subscribe(listener);
      const [{ id }] = await server.take();
      await server.send(["full", id, "r1", data]);
      return id;
    },
  };
  const connection = connect("http://127.0.0.1/chord", { WebSocket });
  t.after(() => connection.close());
  await server.greet();
  return { server, connection, room: connection.context("room") };
}
