const at = (second) => new Date(Date.UTC(2026, 0, 5, 9, 0, second)).toISOString();
const repository = {
  id: 1,
  full_name: 'acme/shop',
  html_url: 'https://github.example/acme/shop',
  default_branch: 'main',
};
const project = {
  id: 1,
  path_with_namespace: 'acme/shop',
  web_url: 'https://gitlab.example/acme/shop',
  default_branch: 'main',
};

export const fromGitHub = (fields, login = 'ada') => ({ ...fields, repository, sender: { login } });
export const fromGitLab = (kind, fields) => ({
  object_kind: kind,
  project,
  user: { id: 7, name: 'Ada' },
  ...fields,
});

export const pull = (action, second, fields = {}, login?) =>
  fromGitHub(
    {
      action,
      pull_request: {
        number: 12,
        title: 'Round prices once',
        state: 'open',
        html_url: `${repository.html_url}/pull/12`,
        user: { login: 'ada' },
        head: { ref: 'rounding' },
        base: { ref: 'main' },
        updated_at: at(second),
        ...fields,
      },
    },
    login,
  );

export const comment = (action, id, body, second = 0) =>
  fromGitHub({
    action,
    issue: { number: 12, title: 'Round prices once', pull_request: {} },
    comment: { id, body, updated_at: at(second) },
  });

export const run = (attempt, second, status, conclusion?) =>
  fromGitHub({
    action: status,
    workflow_run: {
      id: 5,
      name: 'CI',
      run_number: 9,
      run_attempt: attempt,
      head_branch: 'main',
      status,
      conclusion,
      updated_at: at(second),
    },
  });

export const pipeline = (status, jobSecond) =>
  fromGitLab('pipeline', {
    object_attributes: { id: 31, ref: 'main', status, created_at: '2026-01-05 09:00:00 UTC' },
    builds: [{ name: 'unit', status, created_at: at(jobSecond) }],
  });

export const job = (status) =>
  fromGitLab('build', {
    build_id: 4,
    build_name: 'unit',
    build_status: status,
    build_created_at: at(1),
    pipeline_id: 31,
  });

export const pushOf = (count, fields = {}) => ({
  ref: 'refs/heads/main',
  before: 'a1',
  after: 'b2',
  commits: Array.from({ length: count }, (_, index) => ({
    id: `abcdef${index}`,
    message: `Change ${index}\n\nWhy`,
    url: `https://git.example/commit/${index}`,
  })),
  ...fields,
});
