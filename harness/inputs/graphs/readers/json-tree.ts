import { GraphBuilder } from "../../../../workloads/data/graph.js";
import { unfollowedLink } from "../analysis/unfollowed-links.js";
import type { Reader } from "../reader.js";

const TREE = "It is read as a document: a tree with a node for each value.";
const HOW_TO_LINK =
  'To have them read, convert it to a list of edges such as [{"source": "a", "target": "b"}], or to a map from each name to the names that it owns.';

/** Any JSON that is no graph format. JSON Lines gives one tree for each line. */
export default {
  name: "json",
  extensions: ["jsonl", "ndjson"],
  options: [],
  recognises: ({ isJson, extension }) => isJson && extension !== "heapsnapshot",
  read({ json }) {
    const builder = new GraphBuilder();
    for (let value = 0; value < json.size; value++) {
      for (let child = value + 1; child < json.end(value); child = json.end(child)) builder.add(value, child);
    }
    const lines = json.size - builder.edges;
    const link = unfollowedLink(json);
    const links = link ? [`Links by name, such as ${link}, were seen and not followed. ${HOW_TO_LINK}`] : [];
    const notes = [
      TREE,
      ...links,
      ...(lines > 1 ? [`JSON Lines: each of the ${lines} documents is a tree of its own.`] : []),
    ];
    return {
      graph: builder.build(json.size),
      nameOf: (vertex) => `value ${vertex + 1}`,
      reading: { notes },
      lacksLinks: link !== undefined,
    };
  },
} satisfies Reader;
