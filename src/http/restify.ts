import { ServerResponse } from 'node:http';
import restify from 'restify';

// restify replaces writeHead for every server in the process with one that returns nothing,
// which breaks `response.writeHead(200).end()` in its users' own code.
const patched = Reflect.get(ServerResponse.prototype, 'writeHead') as (...args: unknown[]) => void;
ServerResponse.prototype.writeHead = function (this: ServerResponse, ...args: unknown[]) {
  patched.apply(this, args);
  return this;
};

export default restify;
