import { z } from 'zod';

const days = z.number().int().min(1).max(36_500).nullable().default(null);

/** GET and PUT /api/settings/retention, for admins. Days since a conversation's last turn; null keeps it for ever. */
export const retentionSchema = z.object({ conversation_days: days, visitor_conversation_days: days });
export type Retention = z.output<typeof retentionSchema>;

/** GET /api/status */
export const statusSchema = z.object({
  version: z.string(),
  /** The engines are warm. */
  ready: z.boolean(),
  database: z.enum(['sqlite', 'postgres']),
  /** The default profile has no language model. */
  scripted: z.boolean(),
  /** On this node. */
  conversations: z.object({ live: z.number(), capacity: z.number() }),
  /** Where other people reach this server. */
  public_url: z.string(),
  /** Why a demo link cannot work for other people. */
  share_warning: z.string().nullable(),
});
export type Status = z.output<typeof statusSchema>;
