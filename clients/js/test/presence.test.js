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
