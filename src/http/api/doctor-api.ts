import type { TrialDesk } from '../../delivery/trial-desk.js';
import { trialCall } from '../../model/trial.js';
import { HooklineError, parseOrRefuse } from '../../runtime/errors.js';
import { jsonBody } from '../body/json-body.js';
import type { Api } from './api.js';

export function mountDoctorApi(api: Api, desk: TrialDesk): void {
  api.route('post', '/doctor', async (request, { isAdmin }) => {
    if (!isAdmin) throw new HooklineError('forbidden', 'Only the admin may run the doctor.');
    const call = parseOrRefuse(trialCall, await jsonBody(request));
    return { status: 200, body: await desk.answer(call) };
  });
}
