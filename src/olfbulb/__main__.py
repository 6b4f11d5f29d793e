from olfbulb.cli import main

main()
