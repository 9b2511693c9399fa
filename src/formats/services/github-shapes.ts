import type { Paths } from './paths.js';

/** An event, and the fields that tell it from all below it. */
const SHAPES: [event: string, ...fields: string[]][] = [
  ['ping', 'zen'],
  ['push', 'pusher', 'ref'],
  ['create', 'ref_type', 'master_branch'],
  ['delete', 'ref_type'],
  ['pull_request_review', 'pull_request', 'review'],
  ['pull_request_review_comment', 'pull_request', 'comment'],
  ['pull_request_review_thread', 'pull_request', 'thread'],
  ['issue_comment', 'issue', 'comment'],
  ['discussion_comment', 'discussion', 'comment'],
  ['commit_comment', 'comment'],
  ['issues', 'issue'],
  ['status', 'sha', 'context', 'state'],
  ['deployment_review', 'workflow_run', 'since'],
  ['deployment_protection_rule', 'deployment_callback_url'],
  ['workflow_dispatch', 'workflow', 'ref'],
  ['repository_dispatch', 'client_payload'],
  ['fork', 'forkee'],
  ['gollum', 'pages'],
  ['star', 'starred_at'],
  ['meta', 'hook_id'],
  ['membership', 'member', 'team'],
  ['organization', 'membership'],
  ['organization', 'invitation'],
  ['org_block', 'blocked_user'],
  ['deploy_key', 'key'],
  ['page_build', 'build'],
  ['branch_protection_rule', 'rule'],
  ['code_scanning_alert', 'alert.rule'],
  ['dependabot_alert', 'alert.dependency'],
  ['secret_scanning_alert', 'alert.secret_type'],
  ['repository_vulnerability_alert', 'alert'],
  ['installation_repositories', 'repositories_added'],
];

/** Each holds a field of its own name. One may hold those after it too. */
const SELF_NAMED = `
  deployment_status workflow_job deployment check_run check_suite workflow_run pull_request
  discussion release milestone label member team package registry_package project project_card
  project_column projects_v2_item merge_group sponsorship marketplace_purchase security_advisory
`
  .trim()
  .split(/\s+/);

export function isFromGitHub(payload: Paths, event?: string): boolean {
  const hasAny = (...paths: string[]): boolean => paths.some((path) => payload.has(path));
  // A relay may pass on the header, or some fields, with a message of its own.
  if (hasAny('text', 'title', 'message')) return false;
  if (event) return hasAny('sender', 'repository', 'organization', 'action', 'zen');
  return (
    (hasAny('sender.login', 'pusher.name') &&
      hasAny('repository.full_name') &&
      hasAny('repository.html_url')) ||
    (hasAny('sender.login') && hasAny('sender.gists_url', 'organization.repos_url')) ||
    (hasAny('zen') && hasAny('hook_id')) ||
    (hasAny('action') && hasAny('security_advisory.ghsa_id'))
  );
}

/** For a payload that has come without its header. */
export function eventByShape(payload: Paths): string {
  const has = (path: string): boolean => payload.value(path) !== undefined;
  return (
    SHAPES.find(([, ...fields]) => fields.every(has))?.[0] ??
    SELF_NAMED.find(has) ??
    (payload.text('action') === 'started' ? 'watch' : 'unknown')
  );
}
