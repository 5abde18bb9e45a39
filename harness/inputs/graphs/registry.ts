import type { Reader } from "./reader.js";
import adjacencyList from "./readers/adjacency-list.js";
import adjacencyMap from "./readers/adjacency-map.js";
import arrows from "./readers/arrows.js";
import cytoscape from "./readers/cytoscape.js";
import dependencyCruiser from "./readers/dependency-cruiser.js";
import dimacs from "./readers/dimacs.js";
import dot from "./readers/dot.js";
import edgeList from "./readers/edge-list.js";
import gexf from "./readers/gexf.js";
import graphml from "./readers/graphml.js";
import jscSnapshot from "./readers/jsc-snapshot.js";
import jsonEdges from "./readers/json-edges.js";
import jsonRefs from "./readers/json-refs.js";
import jsonTree from "./readers/json-tree.js";
import konect from "./readers/konect.js";
import matrixMarket from "./readers/matrix-market.js";
import nodeLink from "./readers/node-link.js";
import v8Snapshot from "./readers/v8-snapshot.js";

/** The first that recognises a file reads it, so the more particular come first. */
export const readers: readonly Reader[] = [
  v8Snapshot,
  jscSnapshot,
  dot,
  graphml,
  gexf,
  matrixMarket,
  konect,
  dimacs,
  cytoscape,
  nodeLink,
  dependencyCruiser,
  jsonRefs,
  jsonEdges,
  adjacencyMap,
  jsonTree,
  arrows,
  adjacencyList,
  edgeList,
];
