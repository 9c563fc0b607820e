import type { ProfileListing } from '../../server/schema/profiles.ts';
import type { ProviderSettings } from '../../server/schema/providers.ts';

export interface SectionProps {
  /** What is stored. */
  settings: ProviderSettings;
  /** What runs. */
  listing: ProfileListing;
}
