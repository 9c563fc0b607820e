import { invalidate } from '../api/use-resource.ts';

/** A change to one of these shows in the others, and in the voices that a character can have. */
export function refreshProviders(): void {
  for (const path of ['/api/providers', '/api/profiles', '/api/models', '/api/voices', '/voices/'])
    invalidate(path);
}
