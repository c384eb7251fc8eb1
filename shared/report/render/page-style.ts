/** The HTML report's style sheet: light and dark, narrow screens and paper. */
export const PAGE_STYLE = `
:root { color-scheme: light dark; --text: #1b1f24; --quiet: #57606a; --page: #fff; --rule: #d8dee4; --accent: #2b7cd3;
  --card: #f1f6fc; --good: #e6f6ec; --serious: #b3261e; --serious-card: #fdeeed; --caution: #9a6700; }
@media screen and (prefers-color-scheme: dark) {
  :root { --text: #e8ebee; --quiet: #a5aeb8; --page: #16191d; --rule: #363c44; --card: #1b2736; --good: #16301f;
    --serious: #ff8f87; --serious-card: #38201f; --caution: #e3b341; }
}
body { margin: 0; background: var(--page); color: var(--text); font: 15px/1.5 "Segoe UI", system-ui, sans-serif; }
main { max-width: 800px; margin: 0 auto; padding: 32px 20px 64px; overflow-wrap: break-word; }
h1 { margin: 0; font-size: 24px; }
h2 { margin: 32px 0 8px; font-size: 17px; }
p { margin: 8px 0; }
.quiet { color: var(--quiet); font-size: 13.5px; }
.answer, .notice { margin: 12px 0; padding: 8px 16px; border-left: 4px solid var(--rule); border-radius: 4px; }
.answer { margin-top: 20px; border-color: var(--accent); background: var(--card); }
.answer p:first-child { font-size: 19px; font-weight: 600; line-height: 1.4; }
.serious { border-color: var(--serious); background: var(--serious-card); }
.serious strong { color: var(--serious); }
.caution { border-color: var(--caution); }
.scroll { overflow-x: auto; }
figure { margin: 28px 0 0; }
svg { display: block; width: 100%; height: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 6px 10px; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: top; }
thead th { color: var(--quiet); font-size: 13px; font-weight: 600; vertical-align: bottom; }
tbody th { min-width: 5.5em; font-weight: inherit; }
.number + :not(.number) { padding-left: 28px; }
.number { text-align: right; }
td.number { white-space: nowrap; }
.recommended { background: var(--good); font-weight: 600; }
hr { margin: 44px 0 0; border: 0; border-top: 2px solid var(--rule); }
summary { margin-top: 16px; color: var(--quiet); cursor: pointer; }
.narrow { display: none; }
@media screen and (max-width: 600px) { .wide { display: none; } .narrow { display: block; } th, td { padding: 6px 4px; } }
figure + .scroll { margin-top: 12px; }
ul { margin: 0; padding-left: 20px; }
.brief + .brief { margin-top: 64px; }
@page { margin: 14mm; }
@media print {
  table, figure { break-inside: avoid; } h2 { break-after: avoid; } main { padding: 0; }
  .brief { font-size: 12.5px; line-height: 1.35; } .brief + .brief { margin: 0; break-before: page; }
  .brief h1 { font-size: 20px; } .brief h2 { margin: 12px 0 4px; font-size: 14px; } .brief p { margin: 4px 0; }
  .brief .quiet { font-size: 11px; } .brief .answer, .brief .notice { margin: 4px 0; padding: 4px 12px; }
  .brief .answer p:first-child { font-size: 15px; } .brief table { font-size: 12.5px; }
  .brief th, .brief td { padding: 3px 10px; }
  .brief { display: flex; flex-direction: column; max-height: 248mm; } .brief > * { flex: none; }
  .brief.dense { zoom: 0.75; max-height: 330mm; }
  .brief .wide { display: flex; flex: 0 1 auto; min-height: 0; margin-top: 8px; } .brief .wide svg { max-height: 290px; }
}
`;
