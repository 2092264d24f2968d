// Only compiled: what a TypeScript application may write, and what it may not.
import { ChordError, connect, type Context } from "chord-client";
import WebSocket from "ws";

interface Room {
  topic: string;
  users: Record<string, { name: string; typing: boolean }>;
  tags: string[];
}

const room: Context<Room> = connect("http://127.0.0.1/chord", { WebSocket }).context<Room>("room:1");
connect("/chord", { WebSocket: globalThis.WebSocket })
  .context("untyped")
  .update({ any: { thing: [1] } });

export const name: string | undefined = room.data?.users["a"]?.name;
export const revision: string = await room.update({ users: { a: { typing: true } } });
await room.merge({ users: { a: null } }).catch((error) => error instanceof ChordError && error.code);
if (room.data) await room.set({ ...room.data, topic: "Launch" });

// @ts-expect-error The data is frozen.
room.data?.tags.push("new");
// @ts-expect-error Only a merge patch removes by null.
room.update({ topic: null });
// @ts-expect-error A key is misspelt.
room.update({ topik: "Launch" });
// @ts-expect-error The operation lacks its value.
room.patch([{ op: "add", path: "/topic" }]);
