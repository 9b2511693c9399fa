import { z } from 'zod';
import { HooklineError, parseOrRefuse } from '../../runtime/errors.js';
import type { AuditStore } from '../../store/hooks/audit.js';
import type { Response } from '../exchange.js';
import type { Api } from './api.js';
import { auditView } from './audit-views.js';
import { pageOf, pageSize } from './paging.js';

const auditQuery = z.object({
  limit: pageSize.default(50),
  cursor: z.coerce.number().int().optional(),
  hookId: z
    .string()
    .regex(/^[\w-]{1,100}$/, 'must be the id of a hook')
    .optional(),
});

export function mountAuditApi(api: Api, audit: AuditStore): void {
  async function page(query: URLSearchParams, only?: string): Promise<Response> {
    const { limit, cursor, hookId } = parseOrRefuse(auditQuery, Object.fromEntries(query));
    const found = await audit.list({ hookId: only ?? hookId, before: cursor, limit: limit + 1 });
    return { status: 200, body: pageOf(found, limit, auditView, ({ seq }) => seq) };
  }

  api.hookRoute('get', '/audit', (hook, { query }) => page(query, hook.id));

  api.route('get', '/audit', async ({ query }, caller) => {
    if (!caller.isAdmin)
      throw new HooklineError('forbidden', 'Only the admin may read every hook’s audit trail.');
    return page(query);
  });
}
