name: The detective breaks the alibi and names the thief
character: suspect
profile: built-in
steps:
  - say: Where were you last night?
    expect: { goal: give_alibi, emotion: DEFENSIVENESS }
  - silence: 2000
    expect: { reply: "" }
  - say: I think you are lying to me.
    expect:
      trigger: { name: clue_found, parameters: { clue: door_left_open } }
  - say: Who else has a key?
    expect: { goal: reveal_key, reply_contains: Crane }
  - say: I think the manager stole the necklace.
    expect:
      trigger: { name: case_solved, parameters: { person: crane } }
