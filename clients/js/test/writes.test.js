import assert from "node:assert/strict";
import { test } from "node:test";
import { ChordError } from "../client.js";
import { outcome, problem, settle, start } from "./scripted-server.js";

const values = (requests) => requests.map((request) => request.value.n);

test("each kind of write is sent with a key of its own, and resolves with its revision", async (t) => {
  const { server, room } = await start(t);
  const writes = Promise.all([
    room.set({ n: 1 }, { ifAbsent: true }),
    room.update({ n: 2 }, { ifRevision: "r1" }),
    room.merge({ n: null }),
    room.patch([{ op: "remove", path: "/n" }]),
    room.call("play", { card: 7 }),
  ]);
  const requests = await server.take();
  assert.deepEqual(
    requests,
    [
      { op: "set", value: { n: 1 }, ifAbsent: true },
      { op: "update", value: { n: 2 }, ifRevision: "r1" },
      { op: "merge", value: { n: null } },
      { op: "patch", value: [{ op: "remove", path: "/n" }] },
      { op: "call", name: "play", value: { card: 7 } },
    ].map((fields, i) => ({ id: i + 1, context: "room", key: requests[i].key, ...fields })),
  );
  assert.equal(new Set(requests.map(({ key }) => key)).size, 5);
  assert.ok(requests.every(({ key }) => atob(key).length >= 12));
  await server.send(...requests.toReversed().map(({ id }) => ["ok", id, `r${id}`]));
  assert.deepEqual(await writes, ["r1", "r2", "r3", "r4", "r5"]);
});

test("a refusal rejects with its code, status and text, and does not stop later writes", async (t) => {
  const { server, room } = await start(t);
  const [first, second] = [outcome(room.call("play")), outcome(room.set({}))];
  await server.take();
  await server.send(["error", 1, problem("refused", 409)], ["ok", 2, "r1"]);
  assert.ok(first.error instanceof ChordError);
  assert.deepEqual([first.error.code, first.error.status, first.error.message], ["refused", 409, "Because refused"]);
  assert.equal(second.value, "r1");
});

test("what cannot be sent is refused with its cause, and never reaches the socket", async (t) => {
  const { server, connection, room } = await start(t);
  await assert.rejects(room.set({ score: NaN }), /NaN, at the key "score"/);
  await assert.rejects(room.set({ users: new Map() }), /Map.*"users"/);
  await assert.rejects(room.join({ n: 1n }), /BigInt/);
  await assert.rejects(room.set({}, { ifRevision: room.revision }), /ifRevision must be a revision, not undefined/);
  await assert.rejects(room.set({ text: "€".repeat(330) }), { code: "too-large", message: /1000 bytes/ });
  assert.throws(() => connection.context(7), /must be a string/);
  assert.throws(() => room.subscribe(), /must be a function/);
  assert.deepEqual(await server.take(), []);
  outcome(room.set({ text: "e".repeat(900) }));
  assert.equal((await server.take()).length, 1);
});

test("a new socket subscribes first, then gets the unanswered writes as they were, with their age", async (t) => {
  const { server, room } = await start(t);
  await server.follow(room, {});
  const value = { n: 1 };
  outcome(room.update(value));
  value.n = 99;
  const [first] = await server.take();
  await server.cut();
  outcome(room.update({ n: 2 }));
  await server.pass(3000);
  await server.greet();
  const [subscribe, again, unsent] = await server.take();
  assert.deepEqual(subscribe, { id: 3, op: "subscribe", context: "room", from: "r1" });
  assert.deepEqual(again, { ...first, id: 4, age: 3000, value: { n: 1 } });
  assert.deepEqual([unsent.value, unsent.age], [{ n: 2 }, undefined]);
  await server.replaceSocket();
  assert.deepEqual(
    (await server.take()).map(({ age }) => age),
    [undefined, 14_000, 11_000],
  );
});

test("the age counts the time that a device slept", async (t) => {
  const { server, room } = await start(t);
  outcome(room.set({}));
  await server.take();
  await server.cut();
  t.mock.timers.tick(3_600_000);
  await server.greet();
  assert.equal((await server.take())[0].age, 3_600_000);
});

for (const [ending, answer] of [
  ["resolves", ["ok", 1, "r2"]],
  ["fails its condition", ["error", 1, problem("precondition-failed", 412)]],
]) {
  test(`a write that is older than the subscription ${ending} only when the data is up to date`, async (t) => {
    const { server, room } = await start(t);
    const write = outcome(room.update({ n: 2 }));
    await server.take();
    await server.follow(room, { n: 1 });
    await server.send(answer);
    assert.deepEqual(write, {});
    const [, { id }] = await server.take();
    await server.send(["patch", id, "r2", [{ op: "replace", path: "/n", value: 2 }]]);
    assert.ok(write.value ?? write.error);
    assert.deepEqual(room.data, { n: 2 });
  });
}

test("a write whose patch did not apply resolves with the whole context, even on the next socket", async (t) => {
  const { server, room } = await start(t);
  const id = await server.follow(room, {});
  const write = outcome(room.update({ n: 2 }));
  await server.take();
  await server.send(["patch", id, "r2", [{ op: "remove", path: "/none" }]], ["ok", id + 1, "r2"]);
  await server.replaceSocket();
  assert.deepEqual(write, {});
  await server.send(["full", (await server.take())[0].id, "r2", { n: 2 }]);
  assert.equal(write.value, "r2");
});

test("an applied write that waits to be shown resolves when the connection closes", async (t) => {
  const { server, connection, room } = await start(t);
  const write = room.set({});
  await server.take();
  room.subscribe(() => {});
  await server.send(["ok", 1, "r1"]);
  connection.close();
  assert.equal(await write, "r1");
});

test("writes stay within the number in flight, and contexts take turns", async (t) => {
  const { server, connection, room } = await start(t, { writesInFlight: 3 });
  [1, 2, 3, 4].forEach((n) => outcome(room.set({ n })));
  outcome(connection.context("other").set({ n: 9 }));
  assert.deepEqual(values(await server.take()), [1, 9, 2]);
  await server.send(["ok", 1, "r1"]);
  assert.deepEqual(values(await server.take()), [3]);
});

test("writes stay within the rate, however late the server counts them", async (t) => {
  const { server, room } = await start(t, { writesPerSecond: 2 });
  [1, 2, 3, 4].forEach((n) => outcome(room.set({ n })));
  await settle();
  await server.pass(5000);
  assert.deepEqual(values(await server.take()), [1, 2]);
  await server.send(["ok", 1, "r1"], ["ok", 2, "r2"]);
  await server.pass(499);
  assert.deepEqual(await server.take(), []);
  await server.pass(1);
  assert.deepEqual(values(await server.take()), [3]);
});

test("writes that found the store unavailable are sent again in order, and hold up only their context", async (t) => {
  const { server, connection, room } = await start(t);
  [1, 2].forEach((n) => outcome(room.set({ n })));
  await server.take();
  await server.send(["error", 1, problem("unavailable", 503)]);
  outcome(room.set({ n: 3 }));
  outcome(connection.context("other").set({ n: 9 }));
  await server.pass(1000);
  assert.deepEqual(values(await server.take()), [9]);
  await server.send(["error", 2, problem("a-later-kind", 429)]);
  await server.pass(1000);
  const again = await server.take();
  assert.deepEqual(values(again), [1, 2, 3]);
  assert.ok(again.every(({ age }) => age === undefined));
});

test("a refused write is not sent again over a later one that was applied", async (t) => {
  const { server, room } = await start(t);
  const [first] = [1, 2].map((n) => outcome(room.set({ n })));
  await server.take();
  await server.send(["error", 1, problem("unavailable", 503)]);
  outcome(room.set({ n: 3 }));
  await server.send(["ok", 2, "r1"]);
  assert.equal(first.error.code, "unavailable");
  assert.deepEqual(values(await server.take()), [3]);
});

for (const code of ["unavailable", "outcome-unknown"]) {
  test(`a write is given up after eight times ${code}`, async (t) => {
    const { server, room } = await start(t);
    const write = outcome(room.set({}));
    const attempts = [];
    for (let i = 0; i < 10; i++) {
      for (const request of await server.take()) {
        attempts.push(request);
        await server.send(["error", request.id, problem(code, 503)]);
      }
      await server.pass(11_000);
    }
    assert.deepEqual([write.error.code, attempts.length, new Set(attempts.map(({ key }) => key)).size], [code, 8, 1]);
    assert.equal(attempts[7].age, code === "unavailable" ? undefined : 77_000);
  });
}

test("after an unanswered attempt, only a refusal that the key did not prevent is certain", async (t) => {
  const { server, room } = await start(t);
  const [first, second] = [1, 2].map((n) => outcome(room.set({ n })));
  await server.take();
  await server.replaceSocket();
  await server.send(["error", 3, problem("forbidden", 403)], ["error", 4, problem("conflict", 409)]);
  assert.deepEqual(
    [first.error.code, first.error.cause.code, second.error.code],
    ["outcome-unknown", "forbidden", "conflict"],
  );
});

test("an unanswered write is not sent again as another user, whose keys would not know it", async (t) => {
  const { server, room } = await start(t);
  const write = outcome(room.set({ n: 1 }));
  await server.take();
  await server.replaceSocket(1008, "bob");
  assert.deepEqual(await server.take(), []);
  assert.equal(write.error.code, "outcome-unknown");
});

for (const [code, end] of [
  ["unauthenticated", ({ server }) => server.replaceSocket(4401)],
  ["closed", ({ connection }) => connection.close()],
]) {
  test(`no write is sent once the connection has ended as ${code}`, async (t) => {
    const { server, connection, room } = await start(t, { writesInFlight: 1 });
    const writes = [1, 2].map((n) => outcome(room.set({ n })));
    await server.take();
    await end({ server, connection });
    assert.deepEqual(await server.take(), []);
    assert.deepEqual(
      writes.map(({ error }) => error.code),
      ["outcome-unknown", code],
    );
  });
}

for (const code of [1006, 4401]) {
  test(`a write that waits after close code ${code} is not sent as another user`, async (t) => {
    const { server, room } = await start(t);
    await server.cut(code);
    const write = outcome(room.set({ n: 1 }));
    await server.pass(11_000);
    await server.greet("bob");
    outcome(room.set({ n: 2 }));
    assert.deepEqual(values(await server.take()), [2]);
    assert.equal(write.error.code, "unauthenticated");
  });
}

/** Has the first of two writes refused, and loses the answer to the second. Returns what the next socket gets. */
async function refuseOneAndLoseTheNext(t) {
  const { server, room } = await start(t);
  const writes = [1, 2].map((n) => outcome(room.set({ n })));
  await server.take();
  await server.send(["error", 1, problem("too-many-requests", 429)]);
  await server.replaceSocket();
  const requests = await server.take();
  assert.deepEqual([values(requests), requests[0].age], [[2], Number.MAX_SAFE_INTEGER]);
  return { server, writes, question: requests[0] };
}

test("a refused write is not sent again over a later one that was applied unanswered", async (t) => {
  const { server, writes, question } = await refuseOneAndLoseTheNext(t);
  await server.send(["ok", question.id, "r1"]);
  await server.pass(11_000);
  assert.deepEqual([writes[0].error.code, writes[1].value, await server.take()], ["too-many-requests", "r1", []]);
});

test("a refused write is sent again before a later one that turns out not to be applied", async (t) => {
  const { server, question } = await refuseOneAndLoseTheNext(t);
  await server.send(["error", question.id, problem("unavailable", 503)]);
  assert.deepEqual(await server.take(), []);
  await server.pass(11_000);
  const [again] = await server.take();
  assert.deepEqual(again, { ...question, id: again.id });
  await server.send(["error", again.id, problem("outcome-unknown", 503)]);
  await server.pass(11_000);
  const requests = await server.take();
  assert.deepEqual(
    [values(requests), requests.map(({ age }) => age)],
    [
      [1, 2],
      [undefined, 33_000],
    ],
  );
});

for (const applied of [true, false]) {
  test(`an unanswered write behind an applied one is only asked about, and was ${applied ? "" : "not "}applied`, async (t) => {
    const { server, room } = await start(t);
    const [first] = [1, 2].map((n) => outcome(room.set({ n })));
    await server.take();
    await server.send(["ok", 2, "r1"]);
    await server.replaceSocket();
    const [{ id, age }] = await server.take();
    assert.equal(age, Number.MAX_SAFE_INTEGER);
    await server.send(applied ? ["ok", id, "r1"] : ["error", id, problem("outcome-unknown", 503)]);
    assert.equal(first.value ?? first.error.code, applied ? "r1" : "outcome-unknown");
    assert.deepEqual(await server.take(), []);
  });
}
