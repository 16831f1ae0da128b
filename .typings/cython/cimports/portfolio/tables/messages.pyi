from portfolio.tables.messages import MessagePassing as MessagePassing
