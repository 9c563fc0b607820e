import { navigate } from '../shell/router.tsx';

/** Shows a stored conversation on the Conversations page, with one of its turns in the inspector. */
export function openTurn(conversationId: string, turnId?: string): void {
  navigate(
    `/conversations?${new URLSearchParams({ conversation: conversationId, ...(turnId && { turn: turnId }) })}`,
  );
}
