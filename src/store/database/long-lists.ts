import {
  OperatorNode,
  PostgresDialect,
  PostgresQueryCompiler,
  PrimitiveValueListNode,
  SqliteQueryCompiler,
  type BinaryOperationNode,
  type QueryCompiler,
} from 'kysely';
import { withoutNul } from './database.js';

// A statement can have 32,766 parameters on SQLite and 65,535 on PostgreSQL, which also refuses `in ()`.
// These compilers bind a long or empty list as one parameter, so that a list can have any length.

/** Up to this length, each value is a parameter of its own, which gives the best query plans. */
export const LONGEST_PLAIN_LIST = 200;

export class SqliteListCompiler extends SqliteQueryCompiler {
  protected override visitBinaryOperation(node: BinaryOperationNode): void {
    const list = longListIn(node);
    if (!list) return super.visitBinaryOperation(node);
    this.visitNode(node.leftOperand);
    this.append(` ${list.operator} (select value from json_each(`);
    this.appendValue(JSON.stringify(list.values));
    this.append('))');
  }
}

class PostgresListCompiler extends PostgresQueryCompiler {
  protected override visitBinaryOperation(node: BinaryOperationNode): void {
    const list = longListIn(node);
    if (!list) return super.visitBinaryOperation(node);
    this.visitNode(node.leftOperand);
    this.append(list.operator === 'in' ? ' = any(' : ' != all(');
    this.appendValue(list.values);
    this.append(')');
  }
}

export class PostgresListDialect extends PostgresDialect {
  override createQueryCompiler(): QueryCompiler {
    return new PostgresListCompiler();
  }
}

function longListIn({
  operator: node,
  rightOperand: list,
}: BinaryOperationNode): { operator: 'in' | 'not in'; values: unknown[] } | undefined {
  if (!PrimitiveValueListNode.is(list)) return undefined;
  if (list.values.length > 0 && list.values.length <= LONGEST_PLAIN_LIST) return undefined;
  const operator = OperatorNode.is(node) && node.operator;
  if (operator !== 'in' && operator !== 'not in') return undefined;
  return { operator, values: list.values.map(withoutNul) };
}
