// In a checkout: npm run example. Elsewhere: npx tsx script.ts
import { report, run } from "ownbench";

const results = await run({
  strategies: ["manual", "arena", new URL("./region.ts", import.meta.url)],
  workloads: ["teardown"],
  size: 10_000,
  quick: true,
});
for (const { strategy, time, memory } of results.cells) {
  console.log(`${strategy}: ${time?.ratio.toFixed(2)} times as long, at a peak of ${memory?.peakBytes} bytes`);
}
console.log(await report(results, { out: "results/example", formats: ["html", "csv"] }));
