// A FIX 4.4 trade capture service on jspurefix, an engine that owes nothing to QuickFIX.
// Reads lines of {"type", "body"} to send, and writes a line of JSON for each message that it receives.
require('reflect-metadata')
const net = require('net')
const readline = require('readline')
const fix = require('jspurefix')
const { makeSessionScope } = require('jspurefix/dist/runtime/session-scope')

const description = {
  application: { type: 'acceptor', name: 'service', protocol: 'ascii', dictionary: 'qf44' },
  BeginString: 'FIX.4.4',
  SenderCompId: 'EXCHANGE',
  TargetCompID: 'CLEARING',
  HeartBtInt: 30,
  ResetSeqNumFlag: false
}
const tell = (event) => console.log(JSON.stringify(event))
// Both outlive a connection, as a real service's do.
const sent = new Map()
let numbers
let session

class Service extends fix.AsciiSession {
  constructor (config) {
    super(config)
    this.resender.store = {
      getSeqNumRange: async (first, last) => [...sent.values()].filter(each => each.seqNum >= first && each.seqNum <= last)
    }
  }

  report (type, body) {
    this.send(type, body, (error, { header }) => {
      if (error) throw error
      sent.set(header.MsgSeqNum, new fix.FixMsgStoreRecord(type, header.SendingTime, header.MsgSeqNum, body))
      tell({ sent: type })
    })
  }

  onApplicationMsg (type, view) {
    if (type !== 'AD') return
    const { TradeRequestID, TradeRequestType } = view.toObject()
    const refused = process.argv.includes('--refuse-requests')
    this.report('AQ', {
      TradeRequestID,
      TradeRequestType,
      TradeRequestResult: refused ? 9 : 0,
      TradeRequestStatus: refused ? 2 : 0,
      Instrument: { Symbol: '[N/A]' },
      Text: refused ? 'Not authorised' : undefined
    })
  }

  onEncoded (type, text) {
    if (type === '3') tell({ rejected: text })
  }

  onLogon () { return true }
  onReady () { tell({ ready: true }) }
  onDecoded () {}
  onStopped () {}
}

// From the socket, because the engine gives its application no byte above 127.
function tellMessages (socket) {
  let rest = ''
  socket.on('data', (bytes) => {
    const messages = (rest + bytes.toString('latin1')).split(/(?<=\x0110=\d{3}\x01)/)
    rest = /\x0110=\d{3}\x01$/.test(messages.at(-1)) ? '' : messages.pop()
    messages.forEach(message => tell({ message }))
  })
}

async function main () {
  const system = new fix.SessionContainer()
  system.registerGlobal(new fix.EmptyLogFactory())
  const config = (await system.makeSystem(description)).resolve(fix.DITokens.IJsFixConfig)
  config.sessionStoreFactory = { create: (id) => (numbers ??= new fix.MemorySessionStore(id)) }
  // A server of our own: jspurefix's listens on every interface.
  const server = net.createServer({ noDelay: true }, (socket) => {
    const scope = makeSessionScope(config)
    const transport = new fix.MsgTransport(1, scope, new fix.TcpDuplex(socket))
    socket.on('error', () => {})
    tellMessages(socket)
    session = new Service(scope)
    session.run(transport).catch(() => {})
  })
  server.listen(0, '127.0.0.1', () => tell({ port: server.address().port }))
  for await (const line of readline.createInterface({ input: process.stdin })) {
    const { type, body } = JSON.parse(line)
    session.report(type, body)
  }
  process.exit()
}

main()
