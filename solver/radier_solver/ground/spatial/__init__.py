"""The whole displacement tensor, for piles that push and turn the ground in every direction."""
