import { memoised } from "../../../../workloads/common/memoised.js";
import { GraphBuilder } from "../../../../workloads/data/graph.js";
import { excerpt } from "../../../system/files/input-error.js";
import { type Anatomy, demandWithin, ELEMENT } from "../input.js";
import { Names } from "../names.js";
import type { Reader } from "../reader.js";
import { ABSENT, type JsonDocument } from "../syntax/json.js";

const referenceIn = (json: JsonDocument, value: number): string | undefined => json.scalar(json.get(value, "$ref"));

const NO_VERTEX = -1;

/** Whether a `$ref` names an `$id` of the same document, before or after it. */
function hasReference(json: JsonDocument, document: number): boolean {
  const [ids, references] = [new Set<string>(), new Set<string>()];
  for (let value = document; value < json.end(document); value++) {
    const [own, others] = json.hasKey(value, "$id") ? [ids, references] : [references, ids];
    const name = own === ids || json.hasKey(value, "$ref") ? json.scalar(value) : undefined;
    if (name === undefined) continue;
    if (others.has(name)) return true;
    demandWithin(own === ids ? "nodes" : "edges", own.add(name).size);
  }
  return false;
}

/** Finds the vertex that has an `$id`, within one document. */
function idsIn(json: JsonDocument, document: number, vertexOf: Int32Array): (id: string) => number | undefined {
  const ids = new Names();
  const vertices: number[] = [];
  for (let value = document; value < json.end(document); value++) {
    const id = vertexOf[value] === NO_VERTEX ? undefined : json.scalar(json.get(value, "$id"));
    if (id === undefined) continue;
    if (ids.numberOf(id) < vertices.length) throw json.error(`a second object has the $id ${excerpt(id)}`, value);
    vertices.push(vertexOf[value]);
  }
  return (id) => {
    const number = ids.find(id);
    return number === undefined ? undefined : vertices[number];
  };
}

/** Objects with `$id`, and `$ref` to them, as Json.NET and System.Text.Json write cycles. */
export default {
  name: "json-refs",
  extensions: [],
  options: [],
  recognises(source) {
    if (!source.isJson || !source.text.includes('"$ref"')) return false;
    const { json } = source;
    return json.documents.some((document) => hasReference(json, document));
  },

  read({ json }) {
    const objects: number[] = [];
    const vertexOf = new Int32Array(json.size).fill(NO_VERTEX);
    const isObject = (value: number): boolean =>
      json.kind(value) === "object" && (!json.isName(json.get(value, "$ref")) || json.get(value, "$id") !== ABSENT);
    for (let value = 0; value < json.size; value++) if (isObject(value)) vertexOf[value] = objects.push(value) - 1;
    demandWithin("nodes", objects.length);

    const builder = new GraphBuilder();
    /** The field of each edge. Equal names are one string. */
    const fields: string[] = [];
    const fieldNamed = memoised((key: string) => (key === "$values" ? ELEMENT : key));
    let dangling = 0;
    for (const document of json.documents) {
      const vertexWith = idsIn(json, document, vertexOf);
      for (let owner = document; owner < json.end(document); owner++) {
        if (vertexOf[owner] === NO_VERTEX) continue;
        for (const field of json.children(owner)) {
          let name: string | undefined;
          // Into arrays, but not into objects.
          for (
            let value = field;
            value < json.end(field);
            value = json.kind(value) === "array" ? value + 1 : json.end(value)
          ) {
            const isLink = json.kind(value) === "object" || json.hasKey(value, "$ref");
            if (!isLink) continue;
            const target =
              vertexOf[value] !== NO_VERTEX
                ? vertexOf[value]
                : vertexWith(referenceIn(json, value) ?? json.scalar(value) ?? "");
            if (target === undefined) {
              dangling++;
              continue;
            }
            name ??= fieldNamed(json.keyOf(field) as string);
            builder.add(vertexOf[owner], target);
            demandWithin("edges", fields.push(name));
          }
        }
      }
    }

    const origins = new Int32Array(builder.edges);
    const graph = builder.build(objects.length, undefined, origins);
    const isList = (vertex: number): boolean => json.get(objects[vertex], "$values") !== ABSENT;
    const anatomy: Anatomy = {
      classOf: (vertex) =>
        json.scalar(json.get(objects[vertex], "$type"))?.split(",")[0] ?? (isList(vertex) ? "list" : "object"),
      roleOf: (vertex) => (isList(vertex) ? "collection" : "object"),
      fieldOf: (edge) => fields[origins[edge]],
    };
    const nameOf = (vertex: number): string => {
      const id = json.scalar(json.get(objects[vertex], "$id"));
      return `${anatomy.classOf(vertex)} ${id === undefined ? `(value ${objects[vertex] + 1})` : id}`;
    };
    const notes = [
      "Each object is a node, and owns those that it holds or names with $ref. Other values were ignored.",
      ...(dangling > 0 ? [`References that name no $id were not followed: ${dangling}.`] : []),
    ];
    return { graph, anatomy, nameOf, reading: { notes } };
  },
} satisfies Reader;
