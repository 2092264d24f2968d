import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { createElement, useSyncExternalStore } from "react";
import { act, create } from "react-test-renderer";
import { start } from "./scripted-server.js";

const page = readFileSync(new URL("../../../docs/client.md", import.meta.url), "utf8");
const hook = /```jsx\n(.*?)```/s.exec(page)[1];

test("the manual's React hook subscribes once, and renders only when the data has changed", async (t) => {
  const { server, connection } = await start(t);
  const useRoom = new Function("connection", "useSyncExternalStore", `return ${hook}`)(
    connection,
    useSyncExternalStore,
  );
  const rendered = [];
  function Topic() {
    rendered.push(useRoom("room")?.topic);
    return null;
  }
  let tree;
  await act(async () => (tree = create(createElement(Topic))));
  await act(() => server.send(["full", 1, "r1", { topic: "Plans" }]));
  await act(() => server.send(["patch", 1, "r2", []]));
  await act(() => server.send(["patch", 1, "r3", [{ op: "replace", path: "/topic", value: "Launch" }]]));
  await act(async () => tree.unmount());
  assert.deepEqual(rendered, [undefined, "Plans", "Launch"]);
  assert.deepEqual(
    (await server.take()).map(({ op }) => op),
    ["subscribe", "unsubscribe"],
  );
});
