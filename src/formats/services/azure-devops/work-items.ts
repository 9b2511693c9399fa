import { wordsOfMarkup } from '../../../cards/markup/parse.js';
import { isObject } from '../../../text/json.js';
import { Paths } from '../paths.js';
import { asMarkdown, changeOf } from '../plain-text.js';
import { idIn, type Reader } from './message.js';

const ENOUGH_HTML = 10_000;
const ID_IN_URL =
  /(?:\/workitems\/(?:edit\/)?|\/_workitems\/edit\/|wi\.aspx\?.{0,100}?\bid=)(\d+)/i;
const ENDED = /^(closed|done|completed|removed|resolved)$/i;
/** What changes by itself, or is shown in another place. */
const BOOKKEEPING =
  /^WEF_|\.(Rev|Watermark|History|Reason|CommentCount|PersonId|AuthorizedAs|\w*Id|\w*Level\d|(Changed|Revised|Authorized|StateChange|Activated|Resolved|Closed)(Date|By))$/;

/** A work item's fields have dots in their names, which a path cannot. */
function fieldsOf(item: Paths): [name: string, value: Paths][] {
  const fields = item.value('fields');
  return Object.entries(isObject(fields) ? fields : {})
    .slice(0, 500)
    .map(([name, value]) => [name, new Paths({ value })]);
}

/** A person is an object, or "Name <address>". */
function valueAt(holder: Paths | undefined, path: string): string | undefined {
  return holder?.text(path, `${path}.displayName`)?.replace(/ <[^<>]*[@\\][^<>]*>$/, '');
}

export const workItem: Reader = (resource, said) => {
  const action = said.type.replace('workitem.', '');
  const isUpdate = action === 'updated';
  const fields = new Map(fieldsOf(isUpdate ? resource.at('revision') : resource));
  const changed = new Map(isUpdate ? fieldsOf(resource) : []);
  const field = (name: string): string | undefined =>
    valueAt(changed.get(name), 'value.newValue') ?? valueAt(fields.get(name), 'value');
  // An update's own `id` only counts the updates.
  const id =
    resource.text(isUpdate ? 'revision.id' : 'id') ??
    idIn(resource, said, ID_IN_URL) ??
    resource.text('workItemId');
  const changes = [...changed].filter(([name]) => !BOOKKEEPING.test(name));
  const comment = action === 'commented' || changed.has('System.History');
  const isComment = comment && changes.length === 0;
  const state = action === 'deleted' ? 'Deleted' : field('System.State');
  const common = {
    event: isComment ? 'comment' : 'work_item',
    action: isComment ? 'created' : action,
    subject: id && `work item ${id}`,
    isComment,
    isOutcome: changed.has('System.State') || action === 'deleted' || action === 'restored',
    url: resource.text('_links.html.href'),
  };
  const type = field('System.WorkItemType');
  if (!type) return common;

  const html = comment
    ? field('System.History')
    : (field('System.Description') ?? field('Microsoft.VSTS.TCM.ReproSteps'));
  const verb = isComment ? 'commented on' : action;
  const revision = resource.text('rev');
  return {
    ...common,
    // A comment is also sent as an update.
    id: isComment && id && revision ? `comment ${id} ${revision}` : undefined,
    actor: valueAt(resource, 'revisedBy') ?? field('System.ChangedBy') ?? field('System.CreatedBy'),
    did: `${verb} ${type} #${id ?? ''}`,
    title: field('System.Title'),
    project: field('System.TeamProject'),
    excerpt: asMarkdown(wordsOfMarkup(html?.slice(0, ENOUGH_HTML) ?? '')),
    labels: { type, state, area: field('System.AreaPath'), assignee: field('System.AssignedTo') },
    ...(!isComment && {
      status: action === 'deleted' || ENDED.test(state ?? '') ? 'closed' : 'open',
      statusText: state,
      items: changes.map(([name, change]) => ({
        text: changeOf(
          name.slice(name.lastIndexOf('.') + 1).replace(/(?<=[a-z])(?=[A-Z])/g, ' '),
          valueAt(change, 'value.oldValue'),
          valueAt(change, 'value.newValue'),
        ),
      })),
      facts: {
        'Assigned to': field('System.AssignedTo'),
        Priority: field('Microsoft.VSTS.Common.Priority'),
        Severity: field('Microsoft.VSTS.Common.Severity'),
        Iteration: field('System.IterationPath'),
        Tags: field('System.Tags'),
      },
    }),
  };
};
