import { connect } from "/chord/client.js";

const $ = (id) => document.getElementById(id);
const byteLength = (text) => new TextEncoder().encode(text).length;
const bytes = (count) => `${count.toLocaleString("en")} B`;

let received = 0;
let lastFrame = 0;
class CountingSocket extends WebSocket {
  constructor(...args) {
    super(...args);
    this.addEventListener("message", ({ data }) => {
      const size = byteLength(data);
      if (/\["(patch|full)",/.test(data)) lastFrame = size;
      $("received").textContent = bytes((received += size));
    });
  }
}

const connection = connect("/chord", { WebSocket: CountingSocket });
const room = connection.context("demo:room");
const tab = crypto.randomUUID().slice(0, 8);
const guest = `Guest ${Math.ceil(Math.random() * 99)}`;
const myName = () => $("name").value.trim() || guest;

/** Strings become text nodes, so nothing that a user wrote is ever read as HTML. */
function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function avatar(name) {
  const initials = name
    .trim()
    .split(/\s+/, 2)
    .map((word) => (/^\d\d$/.test(word) ? word : [...word][0]));
  const made = element("span", "avatar", initials.join(""));
  made.style.setProperty(
    "--hue",
    [...name].reduce((hue, char) => ((hue + char.codePointAt(0)) * 137) % 360, 0),
  );
  made.ariaHidden = "true";
  return made;
}

function messageRow({ name, text }) {
  return element("li", "", avatar(name), element("div", "", element("b", "", name), element("p", "", text)));
}

/** Unchanged data keeps its identity, so a message keeps its row, and a reader's selection. */
const rows = new WeakMap();

function renderMessages(messages) {
  const wanted = new Set(messages.map((each) => rows.get(each) ?? rows.set(each, messageRow(each)).get(each)));
  const list = $("messages");
  for (const row of [...list.children]) if (!wanted.has(row)) row.remove();
  [...wanted].forEach((row, i) => list.children[i] === row || list.insertBefore(row, list.children[i] ?? null));
}

function renderPeople(people) {
  const row = ([id, { name }]) =>
    element("li", "", avatar(name), element("span", "", name), element("small", "", id === tab ? "you" : ""));
  $("people").replaceChildren(...people.toSorted(([, a], [, b]) => a.name.localeCompare(b.name)).map(row));
  const typing = people.filter(([id, person]) => person.typing && id !== tab).map(([, { name }]) => name);
  $("typing").textContent = typing.length ? `${typing.join(", ")} ${typing.length > 1 ? "are" : "is"} typing…` : "";
}

function render() {
  // Anyone may write anything here, so the page shows only what has the shape it expects.
  const { messages, online } = room.data ?? {};
  const named = (each) => typeof each?.name === "string";
  renderMessages(
    Array.isArray(messages) ? messages.filter((each) => named(each) && typeof each.text === "string") : [],
  );
  renderPeople(Object.entries(online ?? {}).filter(([, person]) => named(person)));
  $("revision").textContent = room.revision ?? "–";
  $("size").textContent = room.data ? bytes(byteLength(JSON.stringify(room.data))) : "–";
  $("last").textContent = bytes(lastFrame);
  renderStatus();
}

function renderStatus() {
  const status = connection.status === "online" && room.error ? "connecting" : connection.status;
  document.body.dataset.status = status;
  $("status").textContent = { connecting: "Connecting…", online: "Live", paused: "Offline" }[status];
}

function report(error) {
  $("problem").textContent = error.message;
}

let shown;
let typingEnds;
function showPresence(typing) {
  clearTimeout(typingEnds);
  if (typing) typingEnds = setTimeout(showPresence, 4000, false);
  if (shown?.name === myName() && shown.typing === typing) return;
  shown = { name: myName(), typing };
  room.join(shown, { path: `/online/${tab}` }).catch(report);
}

$("composer").onsubmit = (event) => {
  event.preventDefault();
  const message = { name: myName(), text: $("text").value.trim() };
  if (!message.text) return;
  const row = $("waiting").appendChild(messageRow(message));
  $("text").value = $("problem").textContent = "";
  $("log").scrollTop = 0;
  showPresence(false);
  room
    .call("say", message)
    .catch((error) => report(new Error(`“${message.text}” may not have been sent. ${error.message}`)))
    .finally(() => row.remove());
};
$("text").oninput = () => showPresence($("text").value !== "");
$("name").value = guest;
$("name").oninput = () => showPresence(false);
$("offline").onchange = () => ($("offline").checked ? connection.pause() : connection.resume());

connection.subscribe(renderStatus);
room.subscribe(render);
renderStatus();
showPresence(false);
