import type { Migration } from './migration.js';

/** Existing messages keep their matched routes in `routing`, where queue/job-rows.ts still finds them. */
export const matchedRoutes: Migration = async ({ schema }) => {
  await schema.alterTable('messages').addColumn('matched_routes', 'text').execute();
};
