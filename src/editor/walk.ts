import type { Analysis } from "../language/analyze.js";
import { Scanner } from "../language/scanner.js";
import type { Source, Span } from "../language/source.js";
import {
  type Expression,
  type Name,
  type Statement,
  type SyntaxTree,
  childrenOf,
} from "../language/syntax.js";
import { type Token, vocabulary } from "../language/tokens.js";

/** Whether a cursor is in a span, or at one of its ends. */
export function touches({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset <= end;
}

/** The model's own file first, then each other one once. */
export function treesOf({ tree, included, dataTrees }: Analysis): SyntaxTree[] {
  const trees = new Map<string, SyntaxTree>();
  for (const next of [tree, ...included.values(), ...dataTrees]) {
    if (!trees.has(next.source.name)) trees.set(next.source.name, next);
  }
  return [...trees.values()];
}

/** The statements, each followed by those inside it. */
export function flattened(statements: readonly Statement[]): Statement[] {
  return statements.flatMap((statement) => {
    if (statement.kind === "for" || statement.kind === "repeat")
      return [statement, ...flattened(statement.body.statements)];
    if (statement.kind !== "if") return [statement];
    const { whenTrue, whenFalse } = statement;
    return [statement, ...flattened([...whenTrue.statements, ...(whenFalse?.statements ?? [])])];
  });
}

/** The outermost expressions of a statement, but not of those inside it. */
export function expressionsOf(statement: Statement): Expression[] {
  const parts: (Expression | undefined)[] = [
    "indexing" in statement ? statement.indexing : undefined,
  ];
  if (statement.kind === "declaration")
    for (const { indexing, row, value } of statement.attributes) parts.push(indexing, row, value);
  else if (statement.kind === "constraint")
    parts.push(statement.dual, statement.body, statement.complement);
  else if (statement.kind === "objective" || statement.kind === "function")
    parts.push(statement.body);
  else if (statement.kind === "check" || statement.kind === "if") parts.push(statement.condition);
  else if (statement.kind === "change") parts.push(statement.target, statement.value);
  else if (statement.kind === "unit") parts.push(statement.value);
  else if (statement.kind === "include") parts.push(statement.computed);
  else if (statement.kind === "command")
    parts.push(statement.subject, ...statement.items, statement.redirection?.file);
  else if (statement.kind === "table") {
    const { subject, strings, keySet, keys, columns } = statement;
    parts.push(subject, ...strings, keySet, ...[...keys, ...columns].map(({ value }) => value));
  } else if (statement.kind === "repeat")
    parts.push(statement.before?.condition, statement.after?.condition);
  return parts.filter((part) => part !== undefined);
}

/** The unit in square brackets that a statement or an expression has. */
export function writtenUnit(node: Statement | Expression | undefined): Name | undefined {
  return node && "unit" in node ? node.unit : undefined;
}

export function forEachExpression(
  roots: readonly Expression[],
  visit: (expression: Expression) => void,
): void {
  for (const open = [...roots]; open.length > 0;) {
    const expression = open.pop() as Expression;
    visit(expression);
    for (const child of childrenOf(expression)) open.push(child);
  }
}

/** The tokens that begin in a span. They are all there is to go by in a statement that does not parse. */
export function tokensIn(source: Source, { start, end }: Span): Token[] {
  const scanner = new Scanner(source);
  const tokens: Token[] = [];
  scanner.offset = start;
  for (scanner.peek(); scanner.offset < Math.min(end, source.text.length); scanner.peek()) {
    tokens.push(scanner.next());
  }
  return tokens;
}

/** The tokens before a cursor, from the start of the outermost statement that it is in or after. */
export function tokensBefore({ source, statements }: SyntaxTree, offset: number): Token[] {
  const start = statements.findLast((statement) => statement.start < offset)?.start ?? offset;
  return tokensIn(source, { start, end: offset });
}

export function isName(token: Token | undefined): boolean {
  return token?.tokenType.CATEGORIES?.includes(vocabulary().types.Name) ?? false;
}

/** The token's spelling, where it is no string. */
export function spellingOf(token: Token | undefined): string {
  return token && token.tokenType !== vocabulary().types.String ? token.image : "";
}
