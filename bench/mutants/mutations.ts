import { type AnyNode, parse, type Statement } from "acorn";
import { full } from "acorn-walk";

/** One small change to a module's text. */
export interface Mutation {
  readonly kind: "left out" | "swapped" | "turned round" | "off by one";
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

const OFF_BY_ONE: Readonly<Record<string, string>> = { "<": "<=", "<=": "<", ">": ">=", ">=": ">" };
const ACTIONS = ["ExpressionStatement", "ReturnStatement", "ThrowStatement", "BreakStatement", "ContinueStatement"];

/** Every change of the four kinds that can be made inside the functions of a JavaScript module. */
export function mutationsOf(source: string): Mutation[] {
  const found: Mutation[] = [];
  const textOf = ({ start, end }: AnyNode): string => source.slice(start, end);
  const add = (kind: Mutation["kind"], { start, end }: Pick<AnyNode, "start" | "end">, text: string): void =>
    void found.push({ kind, start, end, text });
  // Without its call of super, or with a name used before it is declared, a module fails at once, which tests nothing.
  const isSuper = (statement: Statement): boolean => textOf(statement).startsWith("super(");
  const canMove = (statement: Statement): boolean => !/Declaration|Return/.test(statement.type) && !isSuper(statement);
  full(parse(source, { ecmaVersion: "latest", sourceType: "module" }), (visited) => {
    const node = visited as AnyNode;
    if (ACTIONS.includes(node.type) && !isSuper(node as Statement)) add("left out", node, ";");
    if (node.type === "BlockStatement")
      for (const [index, second] of node.body.slice(1).entries()) {
        const first = node.body[index];
        if (canMove(first) && canMove(second))
          add("swapped", { start: first.start, end: second.end }, `${textOf(second)} ${textOf(first)}`);
      }
    if ("test" in node && node.test && node.type !== "SwitchCase")
      add("turned round", node.test, `!(${textOf(node.test)})`);
    if (node.type === "BinaryExpression" && node.operator in OFF_BY_ONE)
      add(
        "off by one",
        { start: node.left.end, end: node.right.start },
        textOf(node)
          .slice(node.left.end - node.start, node.right.start - node.start)
          .replace(node.operator, OFF_BY_ONE[node.operator]),
      );
  });
  return found;
}

export const mutated = (source: string, { start, end, text }: Mutation): string =>
  source.slice(0, start) + text + source.slice(end);
