import { group } from './hooks/group.js';
import { addImportCommand } from './hooks/import/command.js';
import { addLifeCommands } from './hooks/life.js';
import { addListCommands } from './hooks/list.js';
import { addMessageCommands } from './hooks/messages.js';
import { addRuleCommands } from './hooks/rules.js';

addListCommands(group);
addLifeCommands(group);
addImportCommand(group);
addRuleCommands(group);
addMessageCommands(group);

export const hooksCommand = group;
