import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import fastJsonPatch from "fast-json-patch";
import * as rfc6902 from "rfc6902";

const page = readFileSync(new URL("../../../docs/syncing-clients.md", import.meta.url), "utf8");
const recipe = /```js\n(.*?)```/s.exec(page)[1];

for (const [name, { applyPatch }] of Object.entries({ "fast-json-patch": fastJsonPatch, rfc6902 })) {
  test(`the manual's recipe for server-sent events works with ${name}`, () => {
    assert.ok(page.includes(name));
    const source = {};
    function EventSource() {
      return source;
    }
    const room = new Function("EventSource", "applyPatch", `${recipe}; return () => room;`)(EventSource, applyPatch);
    for (const [answer, expected] of [
      [
        { type: "full", context: { list: [1, 2], n: 1 } },
        { list: [1, 2], n: 1 },
      ],
      [
        {
          type: "changed",
          patch: [
            { op: "add", path: "/list/0", value: 0 },
            { op: "remove", path: "/n" },
          ],
        },
        { list: [0, 1, 2] },
      ],
      [
        { type: "changed", patch: [{ op: "add", path: "/a~1b~0", value: null }] },
        { list: [0, 1, 2], "a/b~": null },
      ],
      [
        { type: "changed", patch: [{ op: "replace", path: "/a~1b~0", value: 1 }] },
        { list: [0, 1, 2], "a/b~": 1 },
      ],
      [
        { type: "changed", patch: [] },
        { list: [0, 1, 2], "a/b~": 1 },
      ],
      [{ type: "unchanged" }, { list: [0, 1, 2], "a/b~": 1 }],
      [{ type: "missing" }, null],
    ]) {
      source.onmessage({ data: JSON.stringify(answer) });
      assert.deepEqual(room(), expected);
    }
  });
}
