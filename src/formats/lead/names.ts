// What senders call things, in lower case and without `_` or `-`. Each list has its best first.

const words = (list: string): string[] => list.trim().split(/\s+/);

export const TITLES = words('title subject summary headline alertname alarmname rulename name');
/** What happened. It is the title only when there is no other. */
export const EVENTS = words(`
  event eventtype webhookevent eventname detailtype objectkind operationname action`);
export const TEXTS = words(`
  text message msg description body content note newstatereason errormessage error details detail`);
export const STATES = words(`
  conclusion status state result outcome newstatevalue severity level priority`);
export const LINKS = words('htmlurl weburl permalink portallink link url href');

/** These name the object that they are in: `repository.full_name` is the repository. */
export const IDENTITIES = words('fullname pathwithnamespace displayname login name username');
export const PLACES = words('repository repo project');
export const PEOPLE = words(`
  sender actor user author creator createdby pushedby pusher assignee reporter caller username`);
export const TELLING = words(`
  environment env service app application host hostname server resourcename cluster
  branch ref headbranch sourcebranch tag metricname metric metricvalue value threshold
  key number buildnumber version region amount reason`);

/** Objects that only wrap what a payload is about. */
export const WRAPPERS = new Set(
  words(`
    data payload body event detail message context properties attributes objectattributes fields
    resource object records items sns alert incident comment`),
);
/** Objects beside the point: a project's description is not what happened to it. */
export const ASIDES = new Set([
  ...PLACES,
  ...PEOPLE,
  ...words(`
    owner committer updateauthor organization account installation hook config headers labels tags
    links license milestone changes changelog previous old before source target head base
    headrepository issuetype components variables assets reviewers assignees`),
]);
