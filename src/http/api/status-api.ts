import type { SignIn } from '../../store/sign-in.js';
import type { Api } from './api.js';

export interface StatusView {
  credentials: 'ok' | 'refused';
  /** With the fix. */
  reason: string | null;
  refusedAt: string | null;
}

/** What is wrong for every hook at once. */
export function mountStatusApi(api: Api, signIn: SignIn): void {
  api.route('get', '/status', async () => {
    const refusal = await signIn.refusal();
    const body: StatusView = {
      credentials: refusal ? 'refused' : 'ok',
      reason: refusal?.reason ?? null,
      refusedAt: refusal ? new Date(refusal.at).toISOString() : null,
    };
    return { status: 200, body };
  });
}
