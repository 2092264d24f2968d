import assert from "node:assert/strict";
import { test } from "node:test";
import { problem, settle, start } from "./scripted-server.js";

const isFrozen = (value) =>
  Object.isFrozen(value) && (typeof value !== "object" || Object.values(value ?? {}).every(isFrozen));

test("a listener is first called when the first answer has come, and once for a frame", async (t) => {
  const { server, room } = await start(t);
  const { subscribe } = room;
  const seen = [];
  subscribe(() => seen.push([room.revision, room.data]));
  assert.deepEqual(await server.take(), [{ id: 1, op: "subscribe", context: "room" }]);
  assert.deepEqual([seen, room.data], [[], undefined]);
  await server.send(["missing", 1]);
  await server.send(["full", 1, "r1", { n: 1 }], ["patch", 1, "r2", [{ op: "replace", path: "/n", value: 2 }]]);
  await server.send(["missing", 1]);
  assert.deepEqual(seen, [
    [undefined, null],
    ["r2", { n: 2 }],
    [undefined, null],
  ]);
});

test("listeners share one subscription, which ends with the last and later resumes", async (t) => {
  const { server, connection, room } = await start(t);
  const listener = t.mock.fn();
  const stopFirst = room.subscribe(listener);
  await server.send(["full", 1, "r1", {}]);
  const stopSecond = connection.context("room").subscribe(listener);
  stopFirst();
  stopFirst();
  assert.equal((await server.take()).length, 1);
  assert.equal(listener.mock.callCount(), 2);
  stopSecond();
  await server.send(["full", 1, "r2", { late: true }]);
  room.subscribe(listener);
  assert.deepEqual(await server.take(), [
    { op: "unsubscribe", id: 1 },
    { id: 2, op: "subscribe", context: "room", from: "r1" },
  ]);
  assert.equal(listener.mock.callCount(), 2);
  await server.send(["patch", 2, "r1", []]);
  assert.equal(listener.mock.callCount(), 3);
});

test("a listener that throws is reported, and harms nothing else", async (t) => {
  const { server, connection, room } = await start(t);
  const reported = [];
  const queue = queueMicrotask;
  t.mock.method(globalThis, "queueMicrotask", (task) =>
    queue(() => {
      try {
        task();
      } catch (error) {
        reported.push(error.message);
      }
    }),
  );
  const other = t.mock.fn();
  room.subscribe(() => assert.fail("broken listener"));
  await server.follow(room, {}, other);
  assert.deepEqual([reported, other.mock.callCount(), connection.status], [["broken listener"], 1, "online"]);
});

test("a patch leaves the old data as it was, and shares what did not change", async (t) => {
  const { server, room } = await start(t);
  const first = { users: { a: { n: 1 }, b: { n: 2 } }, list: [{ n: 1 }, 2, 3], gone: 1 };
  const id = await server.follow(room, first);
  const before = room.data;
  await server.send([
    "patch",
    id,
    "r2",
    [
      { op: "replace", path: "/users/a/n", value: null },
      { op: "add", path: "/list/0", value: { deep: [[]] } },
      { op: "add", path: "/list/0/deep/0/0", value: [1] },
      { op: "remove", path: "/list/2" },
      { op: "replace", path: "/list/2", value: [4] },
      { op: "remove", path: "/gone" },
    ],
  ]);
  assert.deepEqual(room.data, { users: { a: { n: null }, b: { n: 2 } }, list: [{ deep: [[[1]]] }, { n: 1 }, [4]] });
  assert.deepEqual(before, first);
  assert.equal(room.data.users.b, before.users.b);
  assert.equal(room.data.list[1], before.list[0]);
  assert.ok(isFrozen(before) && isFrozen(room.data));
});

test("the whole context, too, shares what did not change", async (t) => {
  const { server, room } = await start(t);
  const id = await server.follow(room, { same: { a: [1] }, kind: {}, fewer: { a: 1, b: 2 }, renamed: { a: null } });
  const before = room.data;
  const next = { same: { a: [1] }, kind: [], fewer: { a: 1 }, renamed: { b: null } };
  await server.send(["full", id, "r2", next]);
  assert.deepEqual(room.data, next);
  assert.equal(room.data.same, before.same);
  assert.ok(isFrozen(room.data));
  const second = room.data;
  await server.send(["full", id, "r3", next], ["patch", id, "r4", []]);
  assert.equal(room.data, second);
  assert.equal(room.revision, "r4");
});

for (const key of ["__proto__", "constructor", "toString", "length", "/", "~", "~1", "~01", "", "-", "0"]) {
  test(`"${key}" is a plain key`, async (t) => {
    const { server, room } = await start(t);
    const path = `/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`;
    const id = await server.follow(room, {});
    await server.send(["patch", id, "r2", [{ op: "add", path, value: {} }]]);
    await server.send(["patch", id, "r3", [{ op: "add", path: path + path, value: { x: 1 } }]]);
    assert.deepEqual(room.data, { [key]: { [key]: { x: 1 } } });
    await server.send(["full", id, "r4", { [key]: { x: 2 } }]);
    assert.deepEqual(room.data, { [key]: { x: 2 } });
    await server.send(["patch", id, "r5", [{ op: "remove", path }]]);
    assert.deepEqual(room.data, {});
    assert.equal({}.x, undefined);
  });
}

for (const step of [
  { op: "add", path: "/__proto__/x", value: 1 },
  { op: "add", path: "/constructor/prototype/x", value: 1 },
  { op: "replace", path: "/none", value: 1 },
  { op: "remove", path: "/list/1" },
  { op: "replace", path: "/list/length", value: 0 },
  { op: "add", path: "/list/2", value: 1 },
  { op: "add", path: "/n/x", value: 1 },
  { op: "move", path: "/n" },
]) {
  test(`after a patch that cannot ${step.op} ${step.path}, the whole context is asked for`, async (t) => {
    const { server, room } = await start(t);
    const id = await server.follow(room, { n: 1, list: [1] });
    await server.send(["patch", id, "r2", [{ op: "replace", path: "/n", value: 2 }, step]]);
    assert.deepEqual([room.data, room.revision, {}.x], [{ n: 1, list: [1] }, "r1", undefined]);
    assert.deepEqual(await server.take(), [
      { op: "unsubscribe", id },
      { id: id + 1, op: "subscribe", context: "room" },
    ]);
    await server.send(["full", id + 1, "r2", { n: 2 }]);
    await server.replaceSocket();
    assert.equal((await server.take())[0].from, "r2");
  });
}

test("a subscription that is unavailable keeps its data, says so, and resumes", async (t) => {
  const { server, room } = await start(t);
  const errors = [];
  const id = await server.follow(room, { n: 1 }, () => errors.push(room.error?.code));
  await server.send(["error", id, problem("unavailable", 503)]);
  assert.deepEqual([room.data, await server.take()], [{ n: 1 }, []]);
  await server.pass(600);
  const [again] = await server.take();
  assert.equal(again.from, "r1");
  await server.send(["patch", again.id, "r1", []]);
  assert.deepEqual(errors, [undefined, "unavailable", undefined]);
});

test("a subscription that is forbidden drops its data, and asks again only on a new socket", async (t) => {
  const { server, room } = await start(t);
  const id = await server.follow(room, { secret: 1 });
  await server.send(["error", id, problem("forbidden", 403)]);
  await server.pass(60_000);
  assert.deepEqual([room.data, room.revision, room.error.status, await server.take()], [undefined, undefined, 403, []]);
  await server.replaceSocket();
  assert.deepEqual(await server.take(), [{ id: 2, op: "subscribe", context: "room" }]);
});

test("a context is freed once nothing uses it, and kept while it has a listener", async (t) => {
  const { connection } = await start(t);
  const unused = new WeakRef(connection.context("unused"));
  const followed = new WeakRef(connection.context("followed"));
  followed.deref().subscribe(() => {});
  await settle();
  globalThis.gc();
  assert.equal(unused.deref(), undefined);
  assert.equal(followed.deref(), connection.context("followed"));
});
