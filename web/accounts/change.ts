import { invalidate } from '../api/use-resource.ts';
import { toast, toastError } from '../ui/index.ts';

/** Reports a change made from a table row, and reloads the list whichever way it went. */
export function reportChange(request: Promise<unknown>, listPath: string, message: string): void {
  void request.then(() => toast(message), toastError).then(() => invalidate(listPath));
}

export function formatDay(isoTime: string): string {
  return new Date(isoTime).toLocaleDateString(undefined, { dateStyle: 'medium' });
}
