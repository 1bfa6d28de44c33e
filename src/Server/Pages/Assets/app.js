// What every page does: its buttons, its times, and keeping itself up to date.
import { addressOf, parse, send, showCommandLine, showMessage } from "./requests.js";

const banner = document.getElementById("alert");
const main = document.getElementById("content");

async function act(button) {
  const { send: request, confirm: question, then } = button.dataset;
  if (question && !confirm(question)) return;
  button.disabled = true;
  try {
    await send(...request.split(" "));
    if (then) location.assign(addressOf(then));
    else location.reload();
  } catch (error) {
    showMessage(banner, error.message);
    button.disabled = false;
  }
}

async function copy(button) {
  const command = button.previousElementSibling;
  getSelection().selectAllChildren(command);
  try {
    await navigator.clipboard.writeText(command.textContent);
    button.textContent = "Copied";
  } catch {
    // The clipboard is closed to a page on plain HTTP. The text is selected, so the user can copy it.
    button.textContent = "Press Ctrl+C";
  }

  setTimeout(() => button.textContent = "Copy", 2000);
}

/** Fetches the page again, and replaces its live parts. Nothing in them takes the focus, so the reader keeps it. */
async function refresh() {
  const fresh = parse(await (await send("GET", location.href)).text());
  if (fresh.getElementById("content").dataset.state !== main.dataset.state) {
    location.reload();
    return;
  }

  for (const part of fresh.querySelectorAll("[data-live]")) {
    const old = document.getElementById(part.id);
    if (!old.isEqualNode(part)) old.replaceWith(part);
  }
}

async function keepUpToDate() {
  for (let failed = false; ;) {
    await new Promise(resolve => setTimeout(resolve, failed ? 3000 : 1000));
    if (document.hidden) continue;
    try {
      await refresh();
      if (failed) showMessage(banner, null);
      failed = false;
    } catch (error) {
      showMessage(banner, `This page is out of date. ${error.message}`);
      failed = true;
    }
  }
}

async function signIn(event) {
  event.preventDefault();
  try {
    await send("POST", "/login", { headers: { Authorization: `Bearer ${document.getElementById("token").value.trim()}` } });
    if (location.pathname === addressOf("/login")) location.replace(addressOf("/"));
    else location.reload();
  } catch (error) {
    showMessage(event.target.querySelector(".error"), error.message);
  }
}

function allowComparing() {
  const button = document.querySelector("[form=compare]");
  if (button) button.disabled = document.querySelectorAll("#compare :checked").length !== 2;
}

for (const button of document.querySelectorAll("[data-send]")) button.addEventListener("click", () => act(button));
for (const button of document.querySelectorAll("[data-copy]")) button.addEventListener("click", () => copy(button));
for (const command of document.querySelectorAll(".command pre")) showCommandLine(command.textContent);
for (const time of document.querySelectorAll("time[datetime]")) {
  time.textContent = new Date(time.dateTime).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

document.getElementById("sign-in")?.addEventListener("submit", signIn);
document.getElementById("compare")?.addEventListener("change", allowComparing);
addEventListener("pageshow", allowComparing);
if (main.dataset.state) keepUpToDate();
if (document.getElementById("new-sweep")) await import("./new-sweep.js");
if (document.getElementById("forecast")) await import("./forecast.js");
document.body.classList.add("ready");
