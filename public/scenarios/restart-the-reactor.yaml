name: The passenger restarts the reactor
character: ship-computer
profile: built-in
steps:
  - say: Turn on the lights.
    expect:
      trigger: { name: set_lights, parameters: { state: "on" } }
  - say: Don't turn off the lights.
    expect:
      not: { trigger: set_lights }
  - speak: { text: Open the door to the kitchen., snr_db: 20 }
    expect:
      entities: { door: galley }
  - say: The code is four seven two one.
    expect:
      trigger: { name: code_entered, parameters: { result: right } }
  - say: Give me a status report.
    expect: { trigger: reactor_restarted, emotion: JOY }
