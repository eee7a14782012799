-- What a user does in Neovim, through Neovim's own client. It quits with status 1 at the first surprise.

local PATIENCE_MS = 30000

---@param what string
---@param found any
---@param expected any
local function expect(what, found, expected)
  assert(vim.deep_equal(found, expected), what .. ': ' .. vim.inspect(found) .. ' is not ' .. vim.inspect(expected))
end

---Waits until `read` gives what is expected.
---@param what string
---@param read fun(): any
---@param expected any
local function await(what, read, expected)
  vim.wait(PATIENCE_MS, function() return vim.deep_equal(read(), expected) end, 20)
  expect(what, read(), expected)
end

---@return string[]
local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, false)
end

---The text that each error and warning marks, by Neovim's own conversion from UTF-16.
---@return string[]
local function marked()
  local found = vim.diagnostic.get(0, { severity = { min = vim.diagnostic.severity.WARN } })
  return vim.tbl_map(function(it) return (lines()[it.lnum + 1] or ''):sub(it.col + 1, it.end_col) end, found)
end

---@param name string
---@param text string[]
local function open(name, text)
  vim.fn.writefile(text, name)
  vim.cmd('edit! ' .. name)
end

---Puts the cursor on the first match of a pattern.
---@param pattern string
local function go_to(pattern)
  vim.api.nvim_win_set_cursor(0, { 1, 0 })
  assert(vim.fn.search(pattern, 'c') > 0, pattern)
end

---Asks about the cursor's place.
---@param method string
---@param more? table
---@return any result
---@return table|nil error
local function ask(method, more)
  local params = vim.tbl_extend('force', vim.lsp.util.make_position_params(0, 'utf-16'), more or {})
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, 'textDocument/' .. method, params, PATIENCE_MS)))
  return answer.result, answer.error or answer.err
end

---Chooses a code action from Neovim's menu.
---@param title string
local function choose(title)
  vim.ui.select = function(items, options, on_choice)
    local is_wanted = function(item) return options.format_item(item):find(title, 1, true) ~= nil end
    on_choice(vim.tbl_filter(is_wanted, items)[1])
  end
  vim.lsp.buf.code_action()
end

---@param items table[]
---@param key string
---@return any[]
local function each(items, key)
  return vim.tbl_map(function(item) return item[key] end, items)
end

local function basic()
  open('game.bas', { '1 MEMSET:N%=2:PRINT "♥♥":GOSUB 3O', '2 END', '30 PRINT N%:RETURN' })
  await('diagnostics', marked, { '3O' })
  choose('Change `3O` to `30`')
  await('a quick fix', marked, {})

  go_to('GOSUB \\zs30')
  vim.lsp.buf.definition()
  await('a definition', function() return vim.fn.line('.') end, 3)
  go_to('N%')
  expect('references', #ask('references', { context = { includeDeclaration = true } }), 2)
  assert(ask('hover').contents.value:find('integer variable'), 'the type of a variable')
  expect('symbols', each(ask('documentSymbol'), 'name'), { 'N%', '30' })
  assert(ask('codeLens')[1].command.title:find('HX%-20 BASIC: %d+ of %d+ bytes'), 'the size')

  local _, refusal = ask('rename', { newName = 'TOTAL' })
  expect('a refused name', refusal.message, 'the name would hide the keyword `TO`')
  vim.lsp.buf.rename('LIVES')
  await('renaming', function() return lines()[3] end, '30 PRINT LIVES%:RETURN')
  choose('Renumber')
  await('renumbering', lines, { '10 MEMSET:LIVES%=2:PRINT "♥♥":GOSUB 30', '20 END', '30 PRINT LIVES%:RETURN' })

  vim.api.nvim_buf_set_lines(0, 0, -1, false, { '10 TOTAL=1:MEMSET' })
  await('a change', marked, { 'TOTAL' })
  expect('TO TAL', vim.list_slice(ask('semanticTokens/full').data, 6, 15), { 0, 3, 2, 0, 0, 0, 2, 3, 1, 0 })
  go_to('MSET')
  assert(vim.tbl_contains(each(ask('completion'), 'label'), 'MEMSET'), 'completion')
end

local function forth()
  open('game.fth', { ': TWICE 2 * ;', ': QUAD ( ♥ ) TWICE TWICE 0 IF ENDIF ;' })
  await('diagnostics', marked, { 'ENDIF' })
  choose('Mend all')
  await('all fixes', marked, {})
  go_to('TWICE')
  vim.lsp.buf.rename('DOUBLE')
  await('renaming', lines, { ': DOUBLE 2 * ;', ': QUAD ( ♥ ) DOUBLE DOUBLE 0 IF THEN ;' })
end

local succeeded, complaint = xpcall(function()
  basic()
  forth()
end, debug.traceback)
io.stderr:write('\n', succeeded and 'the session is complete' or complaint, '\n')
vim.cmd(succeeded and 'qall!' or 'cquit')
