name: A traveller rents the room and orders a drink
character: innkeeper
profile: built-in
steps:
  - greet: true
    expect: { reply_contains: Drowned Bell }
  - say: Do you have a room for the night?
    expect: { intent: ask_for_room, goal: offer_room, trigger: room_offered, reply_contains: silver }
  - say: Yes, please.
    expect:
      goal: rent_room
      emotion: JOY
      trigger: { name: room_rented, parameters: { price: 2 } }
  - say: I would like a glass of wine.
    expect:
      entities: { drink: wine }
      trigger: { name: drink_ordered, parameters: { drink: wine } }
  - say: I need a bed for the night.
    expect:
      goal: already_has_room
      not: { trigger: room_offered }
