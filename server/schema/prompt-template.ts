/** The parts of the default prompt, in order. A character's own prompt is followed by those whose variable it does not use. */
export const PROMPT_SECTIONS = {
  character: `{% if character.description %}{{ character.description }}
{% endif %}{% if character.motivation %}What you want: {{ character.motivation }}
{% endif %}{% if character.dialogue_style %}How you talk: {{ character.dialogue_style }}
{% endif %}{% if character.personality %}Your temperament: {{ character.personality }}
{% endif %}`,
  player: `{% if player.known %}You are talking to {{ player.name }}. {{ player.description }}
{% endif %}`,
  relationship: `{% if relationship is defined %}Your relationship with the player: {{ relationship }}.
{% endif %}`,
  scene: `{% if scene is defined %}The scene: {{ scene.title }}. {{ scene.description }}
{% endif %}`,
  language: `{% if language is defined %}Reply in this language: {{ language }}.
{% endif %}`,
  examples: `{% if examples %}Lines in your voice:
{% for example in examples %}- Asked "{{ example.player }}", you said: {{ example.reply }}
{% endfor %}{% endif %}`,
  knowledge: `{% if knowledge %}What you know:
{% for entry in knowledge %}- {% if entry.title %}{{ entry.title }}: {% endif %}{{ entry.text }}
{% endfor %}{% endif %}`,
  mood: `{% if mood is defined %}Your mood: {{ mood }}.
{% endif %}`,
  emotion: `{% if emotion is defined %}Right now you feel {{ emotion }}.
{% endif %}`,
  directions: `{% if directions %}In your next reply, in your own words:
{% for direction in directions %}- {{ direction }}
{% endfor %}{% endif %}`,
};

export const PROMPT_OPENING = `You are {{ character.name }}. Stay in character. Your words are spoken aloud, so answer in one to three short sentences, with no lists, markup or stage directions. If you do not know something, say so as {{ character.name }} would.`;

/** What an empty prompt stands for. */
export const DEFAULT_TEMPLATE = [PROMPT_OPENING, ...Object.values(PROMPT_SECTIONS)].join('\n');

/** What any prompt can use, beside its context and the results of `on_input` utilities. */
export const PROMPT_VARIABLES = [
  {
    name: 'character',
    description:
      'name, description, motivation, dialogue_style and personality, after any character_changes.',
  },
  {
    name: 'player',
    description: 'name and description. With no player, known is false and the name is "the player".',
  },
  { name: 'scene', description: 'title and description. Undefined with no scene.' },
  { name: 'knowledge', description: 'The entries for this turn, each with title and text.' },
  { name: 'examples', description: 'The closest example lines, each with player and reply.' },
  { name: 'directions', description: 'The instructions of the goals that ran this turn.' },
  { name: 'mood', description: "The client's mood, or the character's. Undefined with neither." },
  { name: 'emotion', description: 'The emotion of this turn, in lower case. Undefined when neutral.' },
  { name: 'relationship', description: 'What set_relationship set. Undefined before that.' },
  { name: 'language', description: 'The language that the client asked for. Undefined for English.' },
  { name: 'entities', description: "The values found in the player's line, by entity." },
  { name: 'user_input', description: "The player's latest line." },
];
