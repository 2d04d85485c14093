enabled: false
uri: null
