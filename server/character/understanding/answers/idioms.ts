// Set answers, whose meaning is not that of their words. Each is a pattern over lower-case words with no apostrophes.

export type Answer = 'yes' | 'no' | 'repeat' | 'neither';

/**
 * A `particle` answers whatever follows it. A `phrase` must fill its clause: "I'll pass", but not "I'll pass the mill".
 * A `mild` one gives way to the others: "no, that's fine".
 */
export type Force = 'particle' | 'phrase' | 'mild';

const WILL = '(?:ill|i will|i shall|we will|im going to|im gonna|i think ill)';
const WOULD = '(?:id|i would)';
const AM = '(?:im|i am|we are)';
const THAT_IS =
  '(?:thats|that is|its|it is|that sounds|it sounds|sounds|thatd be|that would be|that will be|thatll be)';
const GOOD =
  '(?:(?:very|really|just) )?(?:good|great|fine|lovely|perfect|wonderful|excellent|splendid|brilliant|fantastic|fair|ok|okay|alright|all right|right|correct|cool|awesome)';
const SURELY = '(?:absolutely|definitely|certainly|of course|obviously|surely|totally|probably)';

const PATTERNS: [Answer, Force, string][] = [
  [
    'yes',
    'particle',
    `yes|yeah?|yeh|yep|yup|yah|yas|aye|yessir|affirmative|verily|uh huh|mm hmm|mhm|sure thing|sure(?= (?:i|im|ill|id|lets|why|that|thats|go)\\b)`,
  ],
  [
    'yes',
    'phrase',
    `${SURELY}|(?:for )?sure|ya|y|indeed|gladly|naturally|agreed|exactly|precisely|done|accepted|confirmed|granted|deal|sold|roger(?: that)?|very well|so be it|make it so`,
  ],
  [
    'yes',
    'phrase',
    `why (?:ever |the \\w+ )?not|i (?:dont|cant|do not) see why not|(?:no|not a) (?:problem|prob|probs|worries|trouble|sweat|objection)|i (?:dont|wouldnt) mind|dont mind if i do|(?:i )?(?:cant|wont|wouldnt) say no|(?:i )?cant wait`,
  ],
  [
    'yes',
    'phrase',
    `go (?:on|ahead|for it)|do it|please do|lets (?:go|do (?:it|this|that))|bring it on|count (?:me|us) in|sign me up|you bet(?:cha)?|you got it|will do|can do|by all means|with pleasure|as you wish|consider it done|(?:may|might) as well|its a deal`,
  ],
  [
    'yes',
    'phrase',
    `i (?:accept|agree|do|will|shall|would|am)|${WILL} (?:take|do) (?:it|that)|${AM} (?:in|game|down|on it|up for it)|${WOULD} (?:love|like|be (?:glad|happy)) to|i (?:think|guess|suppose) so`,
  ],
  [
    'yes',
    'mild',
    `(?:${THAT_IS} )?${GOOD}(?: (?:by|with|to|for) me)?|k+|oki|okie|okey|ok\\w* dok\\w+|alrighty|righto|fair enough|(?:that )?works(?: for me)?|i (?:guess|suppose)`,
  ],
  [
    'no',
    'particle',
    `nope|nah|naw|nay|nop|nuh uh|uh uh|no(?= (?:i|im|id|ill|ive|we|you|it|its|that|thats|not|no|dont|just|lets|make|thanks|thank)\\b)|no way|never mind|nevermind|nvm`,
  ],
  [
    'no',
    'phrase',
    `no|n|negative|declined|denied|rejected|hardly|never|${SURELY} not|no (?:chance|deal|dice|need|can do)|not (?:a chance|really|now|right now|yet|today|tonight|this time|interested|for me|likely|happening|at all|on your life)|by no means|yeah right`,
  ],
  [
    'no',
    'phrase',
    `(?:(?:i|${WILL}) )?(?:have to |hard )?pass(?: on (?:it|that|this))?|count (?:me|us) out|${AM} (?:out|not(?: interested)?)|forget (?:about )?it|(?:leave|skip|drop|keep) it|dont(?: bother)?|over my dead body|in your dreams|when (?:pigs fly|hell freezes over)`,
  ],
  [
    'no',
    'phrase',
    `(?:(?:maybe|perhaps) )?(?:later|(?:another|some other|next) (?:time|day|night))|(?:maybe|perhaps) not|i (?:must )?(?:refuse|decline|disagree)|i (?:cant|cannot|wont|dont|do not|will not|shall not)|(?:${WOULD} )?(?:rather|better|prefer) not(?: to)?|i (?:dont|do not) think so|(?:i (?:think|guess)|(?:${AM} )?afraid) not`,
  ],
  ['no', 'mild', `${AM} (?:all )?(?:good|fine|ok|okay|alright|all right|set)`],
  [
    'neither',
    'phrase',
    `maybe|perhaps|possibly|i (?:might|may)(?: do)?|(?:i )?dunno|idk|i (?:dont|do not) know(?: yet)?|(?:${AM} )?(?:not sure|unsure)(?: yet)?|(?:i have )?no (?:idea|clue)|(?:it |that )?depends|let me think(?: about it)?`,
  ],
  ['repeat', 'particle', 'i (?:didnt|did not) (?:quite )?catch'],
  [
    'repeat',
    'phrase',
    `what|huh|eh|pardon(?: me)?|(?:i )?beg your pardon|come again|say what|what was that(?: again)?|what did you (?:just )?say|(?:(?:can|could|would) you (?:please )?)?(?:repeat(?: that| it| yourself)?|say (?:that |it )?again)|i didnt hear (?:that|you)`,
  ],
];

/** Hesitation, courtesy and forms of address, which may stand around an answer. */
const FILLER =
  /^(?:u+[hm]+|e+r+m*|h+m+|m+|o+h+|a+h+|well|so|then|now|please|pls|plz|thanks(?: a lot)?|thank you(?: very much| so much)?|thx|ty|cheers|sorry|alas|actually|i meant?|honestly|wait|hell|heck|though|at all|sir|madam|maam|mate|friend|man|dude|buddy|pal|boss|captain|love|(?:my|good) (?:lord|lady|friend|sir|man|woman))(?= |$)/;

const IDIOMS = PATTERNS.flatMap(([answer, force, patterns]) =>
  // An alternative to a pattern, so that the longest match wins and not the first.
  (patterns.match(/(?:\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)|[^|()])+/g) ?? []).map((pattern) => ({
    answer,
    force,
    pattern: new RegExp(`^${pattern}(?= |$)`),
  })),
);

export interface Idiom {
  answer: Answer;
  force: Force;
}

/** The idioms that a clause's words begin with, and the words left over. */
export function leadingIdioms(words: readonly string[]): { idioms: Idiom[]; rest: string } {
  const idioms: Idiom[] = [];
  let rest = words.join(' ');
  while (rest) {
    let length = 0;
    let longest: Idiom | undefined;
    for (const idiom of IDIOMS) {
      const found = idiom.pattern.exec(rest)?.[0].length ?? 0;
      if (found > length) [length, longest] = [found, idiom];
    }
    // After a phrase, only a particle or a no changes the answer: "don't do it" holds no "do it".
    const mayFollow =
      longest?.force === 'particle' || longest?.answer === 'no' || idioms.at(-1)?.force !== 'phrase';
    if (longest && mayFollow) idioms.push(longest);
    length ||= FILLER.exec(rest)?.[0].length ?? 0;
    if (length === 0) break;
    rest = rest.slice(length + 1);
  }
  return { idioms, rest };
}
