# Puts service.js behind the full bot, personal chats included, with no change to it.
commands:
  - name: '*'
    description: Roll dice, as in “roll 6”
    url: http://127.0.0.1:8081/
    secretEnv: DICE_SECRET
