import { config } from 'zod';

// The page's content security policy forbids eval, and Zod's probe for it would log a violation.
config({ jitless: true });
