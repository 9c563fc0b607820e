import type { Logger } from 'pino';
import type { Clock } from '../../runtime/clock.ts';
import { TablereadError } from '../../runtime/errors.ts';
import type { Vault } from '../../runtime/vault.ts';
import { BUILT_IN_PROFILE, DEFAULT_PROFILE } from '../../schema/profiles.ts';
import type { ProviderNote } from '../../schema/trace.ts';
import type { DocumentStore } from '../../store/documents.ts';
import type { BuiltInEngines, Profile, Profiles } from '../profile.ts';
import { createConnections } from '../remote/connections.ts';
import { isSttAlias } from './aliases.ts';
import { environmentLlm } from './environment.ts';

export interface ProfilesOptions {
  engines: BuiltInEngines;
  documents: DocumentStore;
  vault: Vault;
  env: Record<string, string | undefined>;
  dataDir: string;
  clock: Clock;
  log: Logger;
}

export function createProfiles({ engines, env, clock }: ProfilesOptions): Profiles {
  const connections = createConnections();
  const llm = environmentLlm(env, { clock, connections });
  const { stt, tts, embedder } = engines;
  const profiles: Profile[] = [
    { name: DEFAULT_PROFILE, llm, stt, tts, embedder, warm: () => llm?.warm?.() },
    { name: BUILT_IN_PROFILE, llm: undefined, stt, tts, embedder },
  ];
  const invalid = (param: string, message: string): Error =>
    new TablereadError('invalid_value', message, { param });

  return {
    async resolve({ profile: name, model, sttModel, ttsModel, language }) {
      const profile = profiles.find((known) => known.name === (name || DEFAULT_PROFILE));
      if (!profile) throw invalid('profile', `There is no service profile "${name}".`);
      if (sttModel && sttModel !== stt.name && !isSttAlias(sttModel)) {
        throw invalid('sttModel', `The speech recognition model "${sttModel}" is not recognised.`);
      }
      if (language && !/^en\b/i.test(language)) {
        throw invalid('language', `The profile "${profile.name}" cannot handle the language "${language}".`);
      }
      const notes: ProviderNote[] = [];
      for (const [asked, ran] of [
        [model, profile.llm?.name ?? 'the script'],
        [sttModel, stt.name],
        [ttsModel, tts.name],
      ]) {
        if (asked && asked !== ran) notes.push({ kind: 'alias', message: `"${asked}" stands for ${ran}.` });
      }
      return { ...profile, notes };
    },
    list: async () => ({
      profiles: profiles.map((profile) => ({
        name: profile.name,
        llm: profile.llm?.name ?? null,
        stt: stt.name,
        tts: tts.name,
        embedder: embedder.name,
      })),
      models: { llm: llm ? [llm.name] : [], stt: [stt.name], tts: [tts.name], embedder: [embedder.name] },
    }),
    close: () => connections.close(),
  };
}
