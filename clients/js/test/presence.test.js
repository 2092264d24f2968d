import assert from "node:assert/strict";
import { test } from "node:test";
import { outcome, problem, start } from "./scripted-server.js";

const brief = (requests) => requests.map(({ op, path, value }) => [op, path, value]);

async function acceptAll(server) {
  const requests = await server.take();
  await server.send(...requests.map(({ id }) => ["ok", id, null]));
  return brief(requests);
}

test("the latest value at each path comes back on a new socket, until it leaves", async (t) => {
  const { server, room } = await start(t);
  for (const [value, path] of [[1], [2], [3, "/cursors/a"]]) {
    const joined = room.join(value, { path });
    await acceptAll(server);
    assert.equal(await joined, undefined);
  }
  await server.replaceSocket();
  assert.deepEqual(await acceptAll(server), [
    ["join", undefined, 2],
    ["join", "/cursors/a", 3],
  ]);
  const left = room.leave();
  assert.deepEqual(await acceptAll(server), [["leave", undefined, undefined]]);
  await left;
  await server.replaceSocket();
  assert.deepEqual(await acceptAll(server), [["join", "/cursors/a", 3]]);
});

test("of the values joined while away, only the last is sent", async (t) => {
  const { server, connection, room } = await start(t);
  room.join(0);
  await acceptAll(server);
  connection.pause();
  const joins = Promise.all([room.join(1), room.leave(), room.join(2)]);
  connection.resume();
  await server.greet();
  assert.deepEqual(await acceptAll(server), [["join", undefined, 2]]);
  await joins;
});

test("an older value whose answer was lost does not replace a newer one", async (t) => {
  const { server, room } = await start(t);
  const older = room.join(1);
  await server.take();
  room.join(2);
  await acceptAll(server);
  await server.replaceSocket();
  assert.deepEqual(await acceptAll(server), [["join", undefined, 2]]);
  await older;
});

test("a join that was refused does not come back", async (t) => {
  const { server, room } = await start(t);
  const join = outcome(room.join(1));
  await server.send(["error", (await server.take())[0].id, problem("forbidden", 403)]);
  await server.replaceSocket();
  assert.deepEqual([join.error.code, await server.take()], ["forbidden", []]);
});

test("presence comes back however long the store is unavailable", async (t) => {
  const { server, room } = await start(t);
  room.join(1);
  await acceptAll(server);
  await server.replaceSocket();
  for (let i = 0; i < 20; i++) {
    await server.send(["error", (await server.take())[0].id, problem("unavailable", 503)]);
    await server.pass(11_000);
  }
  assert.deepEqual(await acceptAll(server), [["join", undefined, 1]]);
});

test("presence does not come back as another user's", async (t) => {
  const { server, room } = await start(t);
  room.join("Ann");
  await acceptAll(server);
  await server.cut(4401);
  const waiting = outcome(room.join("Ann", { path: "/cursors/a" }));
  await server.pass(11_000);
  await server.greet("bob");
  await server.replaceSocket(1006, "bob");
  assert.deepEqual(await server.take(), []);
  assert.deepEqual([waiting.error.code, room.error.code], ["unauthenticated", "unauthenticated"]);
  room.join("Bob");
  await acceptAll(server);
  assert.equal(room.error, undefined);
});

test("presence that may not come back is the context's error until it does", async (t) => {
  const { server, room } = await start(t);
  const seen = [];
  await server.follow(room, { n: 1 }, () => seen.push(room.error?.code));
  room.join(1);
  await acceptAll(server);
  await server.replaceSocket();
  const [subscribe, rejoin] = await server.take();
  await server.send(["error", rejoin.id, problem("forbidden", 403)], ["patch", subscribe.id, "r1", []]);
  assert.deepEqual([seen, room.data], [[undefined, "forbidden"], { n: 1 }]);
  await server.replaceSocket();
  await server.send(["ok", (await server.take())[1].id, null]);
  assert.deepEqual(seen, [undefined, "forbidden", undefined]);
});

test("the refusal of an older value is no error once a newer one shows", async (t) => {
  const { server, room } = await start(t);
  room.join(1);
  await acceptAll(server);
  await server.replaceSocket();
  const [rejoin] = await server.take();
  room.join(2);
  await acceptAll(server);
  await server.send(["error", rejoin.id, problem("unavailable", 503)]);
  assert.equal(room.error, undefined);
});
