import { connect } from "/chord/client.js";

const connection = connect("/chord");
const table = connection.context("table");
const element = (id) => document.getElementById(id);

function attempt(request) {
  element("problem").textContent = "";
  request.catch((error) => (element("problem").textContent = error.message));
}

function showCards(id, cards, play) {
  const buttons = cards.map((card) => {
    const button = document.createElement("button");
    button.className = /[♦♥]/.test(card) ? "card red" : "card";
    button.textContent = card;
    button.ariaLabel = card || "A hidden card";
    button.disabled = !play;
    button.onclick = () => play(card);
    return button;
  });
  element(id).replaceChildren(...buttons);
}

function render() {
  if (!table.data) return;
  const { you, turn, tricks, online = {}, hand = [], otherCards = 0, trick = [] } = table.data;
  const other = you === "north" ? "south" : "north";
  const score = (player) => (tricks ? `, tricks: ${tricks[player]}` : "");
  element("you").textContent = `${you} (you)${score(you)}`;
  element("other").textContent = `${other} (${online[other] ? "here" : "away"})${score(other)}`;
  showCards("other-hand", Array(otherCards).fill(""));
  showCards("trick", trick);
  showCards("hand", hand, (card) => attempt(table.call("play", { card })));
  element("deal").hidden = Boolean(turn);

  let status = "Deal to begin";
  if (connection.status !== "online") status = "Reconnecting… If this lasts, reload and log in again.";
  else if (turn) status = turn === you ? "Your turn" : `Waiting for ${other}`;
  else if (tricks) status = tricks[you] > tricks[other] ? "You won" : "You lost";
  element("status").textContent = status;
}

element("deal").onclick = () => attempt(table.call("deal"));
connection.subscribe(render);
table.subscribe(render);
attempt(table.join(true));
