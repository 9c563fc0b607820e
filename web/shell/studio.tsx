import { Drama } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Resource } from '../api/use-resource.ts';
import { Stage } from '../stage/stage.tsx';
import { Boundary, Empty, Loaded } from '../ui/index.ts';
import { useCharacterId } from './router.tsx';
import { panes } from './slots.ts';
import { Splitter, usePaneSize } from './splitter.tsx';
import type { CharacterList } from './use-open-character.ts';

function Pane({ id }: { id: string }): ReactNode {
  const pane = panes.find((candidate) => candidate.id === id);
  return <Boundary>{pane && <pane.Component />}</Boundary>;
}

export function Studio({ characters }: { characters: Resource<CharacterList> }): ReactNode {
  const characterId = useCharacterId();
  const list = usePaneSize('characters', { initial: 14, min: 9, max: 25 });
  const side = usePaneSize('stage', { initial: 38, min: 25, max: 60 });
  const inspector = usePaneSize('inspector', { initial: 42, min: 6, max: 70 });
  return (
    <div className="studio">
      <h1 className="visually-hidden">Studio</h1>
      <section
        className="pane pane-characters"
        aria-label="Characters"
        style={{ flexBasis: `${list.percent}%` }}
      >
        <Pane id="character-list" />
      </section>
      <Splitter label="Resize the character list" size={list} edge="left" />
      <section className="pane pane-editor" aria-label="Editor">
        <Pane id="editor-pane" />
      </section>
      <Splitter label="Resize the stage" size={side} edge="right" />
      <div className="pane pane-side" style={{ flexBasis: `${side.percent}%` }}>
        <section className="pane pane-stage" aria-label="Stage">
          <Boundary>
            {characterId ? (
              <Stage key={characterId} characterId={characterId} />
            ) : (
              <Loaded resource={characters}>
                {() => (
                  <Empty icon={Drama} title="The stage is empty">
                    Create or import a character to talk to.
                  </Empty>
                )}
              </Loaded>
            )}
          </Boundary>
        </section>
        <Splitter label="Resize the inspector" size={inspector} edge="bottom" />
        <section
          className="pane pane-inspector"
          aria-label="Inspector"
          style={{ flexBasis: `${inspector.percent}%` }}
        >
          <Pane id="inspector-pane" />
        </section>
      </div>
    </div>
  );
}
