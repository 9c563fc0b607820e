export interface Refusal {
  title: string;
  advice: string;
  /** Trying again can help. */
  passing?: boolean;
}

const ASK_AGAIN = 'Ask the person who sent it for a new one.';
const WAIT = 'This page goes on by itself as soon as there is room.';

const REFUSALS: Record<string, Refusal> = {
  share_not_found: {
    title: 'This link does not work',
    advice: 'Check that you have all of it, with the part after the #.',
  },
  share_revoked: { title: 'This link has been turned off', advice: ASK_AGAIN },
  share_expired: { title: 'This link has expired', advice: ASK_AGAIN },
  share_full: { title: 'This demo is full right now', advice: WAIT, passing: true },
  busy: { title: 'The server is busy', advice: WAIT, passing: true },
  conversation_taken_over: {
    title: 'The conversation moved to another tab',
    advice: 'You can bring it back here.',
    passing: true,
  },
};

/** Why a visitor cannot talk, in words for someone who has never seen the product. */
export function explainRefusal({ code = '', message }: { code?: string; message: string }): Refusal {
  return REFUSALS[code] ?? { title: 'The demo is not available', advice: message, passing: true };
}
