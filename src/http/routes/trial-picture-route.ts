import { readFile } from 'node:fs/promises';
import { TRIAL_PICTURE_PATH } from '../../model/trial.js';
import { HooklineError } from '../../runtime/errors.js';
import { packagePath } from '../../runtime/package-info.js';
import type { TrialSigns } from '../../store/trial-signs.js';
import type { Host } from '../host.js';

/** The picture on the doctor's card. Its own fetch says `?own`, so that any other is a reader's. */
export function mountTrialPicture(host: Host, signs: TrialSigns): void {
  host.route('get', `${TRIAL_PICTURE_PATH}/:trialId`, async ({ params, query }) => {
    if (!(await signs.note(params.trialId ?? '', query.has('own') ? 'begun' : 'fetched')))
      throw new HooklineError('not-found', 'There is no such picture. It may have expired.');
    return {
      status: 200,
      headers: { 'content-type': 'image/png', 'cache-control': 'private, max-age=3600' },
      body: await readFile(packagePath('appPackage/color.png')),
    };
  });
}
