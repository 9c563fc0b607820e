import type { CharacterArchive, ConversationArchive } from '../conversation/archive.ts';
import type { DocumentStore } from './documents.ts';
import type { TicketStore } from './tickets.ts';

export interface Store {
  characters: CharacterArchive;
  conversations: ConversationArchive;
  documents: DocumentStore;
  tickets: TicketStore;
  close(): Promise<void>;
}
