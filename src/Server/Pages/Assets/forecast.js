// The page that sends today's data, and shows the fleet's report; or, given the costs, the plan.
import { UploadForm } from "./files.js";
import { Step, enhanceTables, linkOptions, parse } from "./requests.js";

const form = document.getElementById("forecast");
const model = document.getElementById("model");
const result = document.getElementById("result");
const fleet = document.getElementById("fleet");
const notes = document.getElementById("reading-notes");
const forecasting = new Step("forecasting");
const upload = new UploadForm(form, predict);
let report = "";
let forecasts = 0;

/** What the form asks for: its command, the name of its files, and the fields that it does not take. */
function task() {
  const hasCosts = ["failure-cost", "replacement-cost"].every(name => form.elements[name].value.trim());
  return hasCosts
    ? { command: "plan", name: "plan", unused: "#forecast-options", activity: "Planning…" }
    : { command: "predict", name: "fleet", unused: "#plan", activity: "Forecasting…" };
}

function showCommand() {
  const { command, name, unused } = task();
  upload.showCommand([command, model.selectedOptions[0].dataset.path], ["--out", `${name}.csv`, "--report", `${name}.html`], unused);
}

function post(query, headers) {
  const { command, unused, activity } = task();
  return forecasting.post(`${model.value}/${command}${query}`, () => upload.body(unused), activity, headers);
}

async function predict() {
  const turn = ++forecasts;
  showCommand();
  forecasting.reset();
  result.hidden = true;
  const answer = upload.hasFiles && await post("?report=true");
  const forecast = answer && JSON.parse(await answer.text());
  if (!forecast || turn !== forecasts) return;

  // The report is a whole page. Its style and script are this page's too, so only its content is taken.
  report = forecast.report;
  const page = parse(report);
  fleet.replaceChildren(page.querySelector("header"), page.querySelector("nav"), ...page.querySelector("main").children);
  const items = forecast.readingNotices.map(text => Object.assign(document.createElement("li"), { textContent: text }));
  items.forEach(linkOptions);
  notes.querySelector("ul").replaceChildren(...items);
  notes.hidden = items.length === 0;
  result.hidden = false;

  // Someone who is changing an option keeps their place.
  if (!document.activeElement.matches("input, select")) {
    fleet.focus({ preventScroll: true });
    fleet.scrollIntoView();
  }

  await enhanceTables();
}

function save(blob, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

form.addEventListener("change", ({ target }) => {
  if (target.name || target === model) predict();
});

document.getElementById("save-table").addEventListener("click", async () => {
  const table = await post("", { Accept: "text/csv" });
  if (table) save(table, `${task().name}.csv`);
});
document.getElementById("save-report").addEventListener("click", () => save(new Blob([report], { type: "text/html" }), `${task().name}.html`));
document.getElementById("print").addEventListener("click", () => print());
showCommand();
