import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import { WebSocket, WebSocketServer } from "ws";
import { connect } from "../client.js";
import { outcome, start } from "./scripted-server.js";

test("the socket's address comes from the endpoint's", async (t) => {
  const { server } = await start(t);
  const address = (url) => {
    connect(url, server).close();
    return server.sockets.at(-1).url;
  };
  assert.equal(address("https://example.com/app/chord/?token=a#top"), "wss://example.com/app/chord/socket?token=a");
  assert.equal(address(new URL("ws://example.com:81")), "ws://example.com:81/socket");
  for (const url of ["/chord", "localhost:8080/chord", undefined])
    assert.throws(() => address(url), /endpoint must be/);
  assert.throws(() => connect("http://example.com", { WebSocket: null }), /no global WebSocket/);
});

test("the status follows the socket, and a pause holds writes until it ends", async (t) => {
  const { server, connection, room } = await start(t);
  const seen = [];
  connection.subscribe(() => seen.push(connection.status));
  await server.replaceSocket();
  connection.pause();
  outcome(room.set({}));
  await server.pass(60_000);
  assert.deepEqual([server.sockets.length, server.sockets[1].closed], [2, true]);
  connection.resume();
  await server.pass(0);
  await server.greet();
  assert.equal((await server.take())[0].op, "set");
  connection.close();
  connection.resume();
  await server.pass(60_000);
  assert.deepEqual(seen, ["connecting", "online", "paused", "connecting", "online", "closed"]);
  assert.equal(server.sockets.length, 3);
  await assert.rejects(room.set({}), { code: "closed" });
});

test("the delay is random, grows to a bound, and starts afresh only after a socket that lasted", async (t) => {
  const { server } = await start(t);
  const random = t.mock.method(Math, "random", () => 1);
  async function nextDelay() {
    const before = server.sockets.length;
    await server.cut();
    let millis = 0;
    for (; server.sockets.length === before; millis += 100) await server.pass(100);
    await server.greet();
    return millis;
  }
  const delays = [];
  for (let i = 0; i < 7; i++) delays.push(await nextDelay());
  assert.deepEqual(delays, [600, 1100, 2100, 4100, 8100, 10_100, 10_100]);
  random.mock.mockImplementation(() => 0.4);
  assert.equal(await nextDelay(), 4100);
  await server.pass(5000);
  assert.equal(await nextDelay(), 300);
});

test("pings are answered, and a silent socket is replaced and no more listened to", async (t) => {
  const { server, connection } = await start(t, { heartbeat: 1000 });
  await server.pass(2999);
  await server.send(["ping"]);
  assert.deepEqual(await server.take(), [{ op: "pong" }]);
  await server.pass(2999);
  assert.equal(connection.status, "online");
  await server.pass(1);
  assert.deepEqual([connection.status, server.sockets[0].closed], ["connecting", true]);
  await server.pass(600);
  await server.greet();
  await server.emit("close", { code: 1006 }, server.sockets[0]);
  assert.equal(connection.status, "online");
});

test("each silent socket gives the next twice the time for a slow frame, until a ping comes", async (t) => {
  const { server, connection } = await start(t, { heartbeat: 1000 });
  /** Returns for how many heartbeats the client bears silence, and how often it shows life meanwhile. */
  async function silence() {
    await server.take();
    let beats = 0;
    for (; connection.status === "online"; beats++) await server.pass(1000);
    const pongs = (await server.take()).length;
    await server.pass(11_000);
    await server.greet();
    return `${beats} beats, ${pongs} pongs`;
  }
  assert.equal(await silence(), "3 beats, 0 pongs");
  assert.equal(await silence(), "6 beats, 5 pongs");
  assert.equal(await silence(), "12 beats, 11 pongs");
  await server.send(["ping"]);
  assert.equal(await silence(), "3 beats, 0 pongs");
});

test("a socket that never greets, fails or sends no JSON is replaced", async (t) => {
  const { server } = await start(t);
  await server.cut();
  for (const fault of [
    () => server.pass(20_000),
    () => server.emit("error"),
    () => server.emit("message", { data: "<html>" }),
  ]) {
    await server.pass(11_000);
    assert.ok(!server.sockets.at(-1).closed);
    await fault();
    assert.ok(server.sockets.at(-1).closed);
  }
});

test("what a later server adds is ignored", async (t) => {
  const { server, room } = await start(t);
  const id = await server.follow(room, {});
  const write = room.set({});
  await server.take();
  await server.send(
    ["news"],
    ["news", id],
    ["news", id + 1],
    ["full", id, "r2", { n: 1 }, "more"],
    ["ok", id + 1, "r2", "more"],
  );
  assert.deepEqual([await write, room.data], ["r2", { n: 1 }]);
});

test("the client runs on the sockets of ws", async (t) => {
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0, path: "/chord/socket" });
  await once(server, "listening");
  const connection = connect(`http://127.0.0.1:${server.address().port}/chord`, { WebSocket });
  t.after(() => (connection.close(), server.close()));
  const write = connection.context("room").set({ text: "é" });
  async function nextRequest() {
    const [socket] = await once(server, "connection");
    assert.equal(socket.protocol, "chord.v1");
    socket.send('[["hello",{"heartbeat":60000,"messageBytes":999,"writesInFlight":9,"writesPerSecond":9}]]');
    return [socket, JSON.parse(await once(socket, "message").then(([text]) => text))];
  }
  const [lost, first] = await nextRequest();
  lost.terminate();
  const [socket, second] = await nextRequest();
  assert.deepEqual([second.key, second.value], [first.key, { text: "é" }]);
  socket.send(JSON.stringify([["ok", second.id, "r1"]]));
  assert.equal(await write, "r1");
});
