-- Each line of LINES is a request's headers, with tabs between them, or with BODY_TYPE set a body to
-- post. They are sent in turn from line SKIP.
local file = assert(io.open(os.getenv("LINES")))
local bodyType = os.getenv("BODY_TYPE")
for _ = 1, tonumber(os.getenv("SKIP")) do file:read() end
sent, wrong, lastWrong = 0, 0, ""

function request()
  local line = file:read()
  if not line then
    file:seek("set")
    line = file:read()
  end
  sent = sent + 1
  if bodyType then return wrk.format("POST", nil, { ["Content-Type"] = bodyType }, line) end
  return "GET " .. wrk.path .. " HTTP/1.1\r\nHost: " .. wrk.host .. "\r\n" .. line:gsub("\t", "\r\n") .. "\r\n\r\n"
end

function response(status, _, body)
  if status ~= 200 then wrong, lastWrong = wrong + 1, status .. " " .. body end
end

local only
function setup(thread) only = thread end

function done(summary, latency)
  local e = summary.errors
  if only:get("wrong") > 0 then io.stderr:write("The last refusal: ", only:get("lastWrong"), "\n") end
  io.write(string.format('\n{"sent":%d,"answered":%d,"seconds":%f,"failures":%d,"p99Ms":%f}\n',
    only:get("sent"), summary.requests, summary.duration / 1e6,
    only:get("wrong") + e.connect + e.read + e.write + e.timeout, latency:percentile(99) / 1000))
end
