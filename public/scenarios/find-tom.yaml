name: The search for Tom, from offer to reunion
character: innkeeper
profile: built-in
steps:
  - say: Do you have any work for me?
    expect: { goal: offer_search, emotion: SADNESS }
  - interrupt: 1500
    say: I will find him.
    expect:
      trigger: { name: quest_started, parameters: { quest: find_tom } }
  - say: Tell me about the island.
    expect: { trigger: item_given, reply_contains: graves }
  - trigger: { name: tom_found, parameters: { place: old mill } }
    expect: { reply_matches: "at the old mill .* time" }
