const MOST_OPTIONS = 5;
const OTHER_PANELS = Array.from({ length: MOST_OPTIONS }, (_, index) => `.on-${index}:not(:checked) ~ .at-${index}`);

export const STYLESHEET = `
:root { color-scheme: light dark; --page: #fff; --ink: #1f2328; --quiet: #59636e; --line: #d8dee4; --panel: #f5f7f9;
  --link: #0b5cc4; --good: #d9f0df; --held: #d9e9fa; --warn: #fdeec8; --bad: #fad7dc; }
@media screen and (prefers-color-scheme: dark) {
  :root { --page: #11151b; --ink: #e4e8ed; --quiet: #9ba6b2; --line: #333b45; --panel: #1a2029;
    --link: #79b4fb; --good: #173a24; --held: #16324f; --warn: #45360f; --bad: #531f28; }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0 auto; max-width: 1180px; padding: 12px 16px 60px; background: var(--page); color: var(--ink);
  font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
header { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 14px; }
h1 { font-size: 22px; line-height: 1.2; margin: 0; }
h2 { font-size: 18px; margin: 0 0 8px; }
h3 { font-size: 15px; margin: 0 0 4px; }
h3.part { margin-top: 18px; }
p { margin: 6px 0; }
a { color: var(--link); }
section { margin-top: 14px; padding-top: 12px; border-top: 1px solid var(--line); }
#recommendation { margin-top: 4px; padding: 8px 16px; border: 0; border-radius: 8px; background: var(--panel); }
#overview h2, #recommendation h2 { float: left; margin: 0 18px 0 0; }
#recommendation h2 + p { clear: left; }
.workload > .charts { margin-top: 6px; }
.workload > .charts figcaption details:not([open]), #picture figcaption details:not([open]) { display: inline-block; margin-left: 8px; }
#picture { margin-top: 4px; border: 0; }
#picture .charts { margin-top: 0; row-gap: 8px; }
#text { max-width: 46em; margin: 4px 0 14px; border: 0; }
#text p { margin: 10px 0; }
#text h1, #text h2, #text h3 { margin: 16px 0 6px; }
#text table { display: block; overflow-x: auto; }
#text blockquote { margin: 10px 0; padding-left: 12px; border-left: 3px solid var(--line); }
body:not(.live) .save { display: none; }
.save { white-space: nowrap; }
.save button { padding: 0 2px; border: 0; background: none; color: var(--link); text-decoration: underline; cursor: pointer; }
.reference { margin-top: 8px; padding-top: 8px; }
.reference h2 { display: inline; font-size: 15px; }
.finding { font-weight: 600; }
.switch > span { margin-right: 6px; color: var(--quiet); font-size: 13px; }
.switch > input { position: absolute; opacity: 0; }
.switch > label { display: inline-block; margin: 2px; padding: 1px 10px; border: 1px solid var(--line); border-radius: 12px; font-size: 13px; cursor: pointer; }
.switch > input:checked + label { border-color: var(--ink); background: var(--ink); color: var(--page); }
.switch > input:focus-visible + label { outline: 2px solid var(--link); }
.switch > div { clear: both; }
${OTHER_PANELS.join(", ")} { display: none; }
.choices { margin: 2px 0; }
.choices table { width: 100%; line-height: 1.3; font-size: 14px; }
.choices thead th { color: var(--quiet); font-size: 13px; font-weight: 400; }
.choices tbody th { width: 25%; white-space: normal; font-weight: 600; }
.choices small { display: block; font-size: 12px; font-weight: 400; }
.choices .sub { font-size: 12px; }
.choices .sub th { padding-left: 16px; font-weight: 400; }
.choices .sub small { display: inline; }
.choices small a { white-space: nowrap; }
.choices td:nth-child(2) { font-weight: 700; white-space: normal; overflow-wrap: normal; }
.choices td:nth-child(n + 5) { white-space: normal; }
#recommendation summary { color: var(--quiet); font-size: 13px; }
.quiet, figcaption, nav, form { color: var(--quiet); font-size: 13px; }
.warning { padding: 4px 10px; border-radius: 4px; background: var(--warn); font-size: 13px; }
dl { display: grid; grid-template-columns: fit-content(30%) 1fr; gap: 4px 16px; margin: 6px 0 10px; }
dt { font-weight: 600; overflow-wrap: break-word; }
dd { margin: 0; }
pre { padding: 10px 12px; border-radius: 6px; background: var(--panel); font-size: 13px; white-space: pre-wrap; }
nav { display: flex; flex-wrap: wrap; gap: 2px 14px; margin-top: 12px; }
form { position: sticky; top: 0; z-index: 2; display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 16px; padding: 3px 0; background: var(--page); }
form details[open] { flex-basis: 100%; }
form details > div { display: flex; flex-wrap: wrap; gap: 4px 12px; max-height: 40vh; overflow-y: auto; }
select, button { max-width: 50vw; font: inherit; }
html { scroll-padding-top: 40px; }
summary { cursor: pointer; padding: 2px 0; }
.scroll { overflow: auto; margin: 8px 0; }
/* A shadow at the right edge shows that there is more, and scrolls away under its cover. */
.scroll:not(.choices), .wide .plot { background: linear-gradient(to left, var(--page) 24px, transparent 24px) local, linear-gradient(to left, var(--quiet), transparent 14px); }
#recommendation details .scroll { --page: var(--panel); }
.scroll:not(.choices) tr > :first-child { position: sticky; left: 0; background: var(--page); }
.row-names { display: none; position: sticky; left: 0; z-index: 1; flex: none; align-self: flex-end; padding-right: 6px; background: var(--page); font: 12px Helvetica, Arial, "Liberation Sans", sans-serif; text-align: right; }
.row-names span { display: block; white-space: nowrap; }
table { border-collapse: collapse; color: var(--ink); font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 16px 3px 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; white-space: nowrap; }
tbody th { font-weight: 500; }
td.prose { min-width: 260px; white-space: normal; }
.outcomes th, .outcomes td { padding: 4px 3px; border: 2px solid var(--page); font-size: 11.5px; vertical-align: middle; }
.outcomes td { line-height: 1.15; }
.outcomes:has(thead th:nth-child(14)) :is(td, thead th) { padding-inline: 1px; border-inline-width: 1px; font-size: 10px; }
.outcomes small { display: block; font-size: 10px; font-weight: 400; white-space: normal; overflow-wrap: normal; }
.outcomes thead th { white-space: normal; overflow-wrap: normal; vertical-align: bottom; }
.safe { background: var(--good); } .refused, .rejected { background: var(--held); } .leak { background: var(--warn); }
.corrupt, .crash { background: var(--bad); font-weight: 600; } .inexpressible { background: var(--panel); }
.charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 440px), 1fr)); gap: 22px 32px; margin-top: 16px; }
#overview .charts { margin-top: 2px; }
#structure .charts { grid-template-columns: repeat(auto-fill, minmax(min(100%, 250px), 1fr)); }
figure { min-width: 0; margin: 0; }
svg { display: block; max-width: 100%; height: auto; font-family: Helvetica, Arial, "Liberation Sans", sans-serif; }
svg text { pointer-events: none; }
svg text:not([font-size]) { font-size: 12px; }
svg text:not([fill]) { fill: currentColor; }
.wide { grid-column: 1 / -1; }
.wide .plot { overflow-x: auto; }
@media screen and (max-width: 1000px) {
  .wide .plot { display: flex; }
  .wide svg { flex: none; max-width: none; }
  .row-names { display: block; }
}
[aria-busy="true"] { opacity: 0.45; min-height: 1px; }
#tooltip { position: fixed; z-index: 3; max-width: min(320px, 90vw); padding: 4px 8px; border-radius: 4px;
  background: var(--ink); color: var(--page); font-size: 13px; white-space: pre-line; pointer-events: none; }
@media (max-width: 800px) {
  #overview h2, #recommendation h2 { float: none; }
  .choices thead { display: none; }
  .choices tr { display: block; padding: 5px 0; border-bottom: 1px solid var(--line); }
  .choices tbody th, .choices td { display: block; width: auto; padding: 1px 0; border: 0; white-space: normal; }
  .choices td:nth-child(-n + 4) { display: inline-block; overflow-wrap: anywhere; margin-right: 14px; }
  .choices td::before { content: attr(data-label) " "; color: var(--quiet); font-weight: 400; }
}
@media (max-width: 560px) {
  body { padding: 14px 10px 40px; font-size: 14px; }
  h1 { font-size: 21px; }
  form { position: static; }
  dl { display: block; }
  dd { margin-bottom: 6px; }
}
@media print {
  body { max-width: none; padding: 0; font-size: 11px; print-color-adjust: exact; }
  form, nav, .save, figcaption details:not([open]), .workload > .charts figcaption details:not([open]), .switch > :not(div) { display: none; }
  section > details::details-content { content-visibility: visible; }
  #overview .switch > div { display: block; }
  .switch > div::before { content: attr(data-title); font-weight: 600; }
  figure, table, dl { break-inside: avoid; }
  h2, h2 + p { break-after: avoid; }
  figcaption { font-size: 9px; }
  .charts { grid-template-columns: 1fr 1fr; gap: 12px; }
  .wide svg { max-width: 100%; }
  .scroll { overflow: visible; }
  th, td, .outcomes th, .outcomes td { font-size: 9px; padding-right: 6px; white-space: normal; overflow-wrap: normal; }
}
`;
