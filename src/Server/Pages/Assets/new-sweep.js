// The page that reads the training data and starts a sweep. The server keeps no upload, so each step sends the files.
import { UploadForm } from "./files.js";
import { Step, addressOf, enhanceTables, linkOptions, parse } from "./requests.js";

const form = document.getElementById("new-sweep");
const inspection = document.getElementById("inspection");
const start = document.getElementById("start");
const reading = new Step("reading");
const starting = new Step("starting");
const upload = new UploadForm(form, inspect);
let readings = 0;

function showCommand() {
  upload.showCommand(["sweep"], ["--out", "results"]);
}

async function inspect() {
  const turn = ++readings;
  showCommand();
  reading.reset();
  starting.reset();
  start.disabled = true;
  inspection.classList.add("stale");
  const answer = upload.hasFiles && await reading.post("/inspection", () => upload.body("#sweep-options"), "Reading the files…");
  const html = answer ? await answer.text() : "";
  if (turn !== readings) return;

  inspection.replaceChildren(parse(html));
  inspection.classList.remove("stale");
  inspection.querySelectorAll(".notices li").forEach(linkOptions);
  start.disabled = !inspection.querySelector("[data-has-lives=true]");
  await enhanceTables();
}

form.addEventListener("change", ({ target }) => {
  if (target.closest("#sweep-options")) showCommand();
  else if (target.name) inspect();
});

start.addEventListener("click", async () => {
  const answer = await starting.post("/api/v1/sweeps", () => upload.body(), "Checking the data and starting…");
  if (answer) location.assign(addressOf(`/sweeps/${JSON.parse(await answer.text()).id}`));
});

showCommand();
