from rmdesk.cli import main

main()
